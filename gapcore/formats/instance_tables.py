"""The tables of an instance: generators, sites, distances and homes."""

import numpy as np
import pandas as pd

from gapcore.errors import GapError
from gapcore.formats.csv import csv_text
from gapcore.formats.tables import read_own_table
from gapcore.messages import msg
from gapcore.model import Generators, Homes, Instance, Neighbours, Pairs, Sites
from gapcore.model.arrays import Bools, Floats
from gapcore.readers.fractions import ticked
from gapcore.readers.tables.numbers import Readings, number_text
from gapcore.readers.tables.table import Table
from gapcore.readers.upload import Upload

_POSITION = {"lon": ("longitude", "lng"), "lat": ("latitude",)}


def read_generators(upload: Upload) -> Generators:
    columns = {"id": (), **_POSITION, "residents": (), "waste_m3": (), "outside": ()}
    table = read_own_table(upload, columns, ["outside"])
    amounts = table.amounts("residents"), table.amounts("waste_m3")
    ids, outside = _ids(table), _flags(table, "outside")
    if outside.all():
        raise GapError(
            msg("{name}: every generator is marked as outside the area.", name=table.name)
        )
    return Generators(ids, *_position(table), *amounts, outside)


def read_sites(upload: Upload) -> Sites:
    optional = ["street", "listed", "cross_street_1", "cross_street_2", "door"]
    columns = {"id": (), **_POSITION, "space_m2": (), **dict.fromkeys(optional, ())}
    table = read_own_table(upload, columns, optional)
    ends = zip(_texts(table, "cross_street_1"), _texts(table, "cross_street_2"), strict=True)
    return Sites(
        _ids(table),
        *_position(table),
        table.amounts("space_m2"),
        _texts(table, "street"),
        listed=_flags(table, "listed"),
        cross_streets=tuple(tuple(filter(None, names)) for names in ends),
        door=_texts(table, "door"),
    )


def read_neighbours(upload: Upload, sites: Sites) -> Neighbours:
    table = read_own_table(upload, {"site": (), "capacity_m3": (), "background_m3": ()})
    site = table.rows_of("site", sites.ids)
    table.refuse("site", site < 0, msg("an id from {name}", name="sites.csv"))
    table.refuse("site", pd.Index(site).duplicated(), msg("an id that no other row has"))
    table.refuse("site", sites.space_m2[site] > 0, msg("a site with no space"))
    capacity_m3 = table.amounts("capacity_m3")
    table.refuse("capacity_m3", capacity_m3 == 0, msg("a number above 0"))
    return Neighbours(site.astype(np.int32), capacity_m3, table.amounts("background_m3"))


def read_distances(upload: Upload, generators: Generators, sites: Sites) -> Pairs:
    table = read_own_table(upload, {"generator": (), "site": (), "metres": ("meters",)})
    generator, site = table.rows_of("generator", generators.ids), table.rows_of("site", sites.ids)
    table.refuse("generator", generator < 0, msg("an id from {name}", name="generators.csv"))
    table.refuse("site", site < 0, msg("an id from {name}", name="sites.csv"))
    for row in np.flatnonzero(pd.Index(generator * len(sites) + site).duplicated()):
        raise GapError(
            msg(
                "{name}, line {line}: the distance from {generator} to {site} is given twice.",
                name=table.name,
                line=int(table.cells.index[row]),
                generator=generators.ids[generator[row]],
                site=sites.ids[site[row]],
            )
        )
    return Pairs.ordered(generator, site, table.amounts("metres"))


def read_homes(upload: Upload, generators: Generators) -> Homes:
    table = read_own_table(upload, {**_POSITION, "generator": ()}, ["generator"])
    generator = np.full(len(table), -1)
    if "generator" in table.columns:
        generator = table.rows_of("generator", generators.ids)
        unknown = (generator < 0) & (table.cells["generator"] != "").to_numpy()
        table.refuse("generator", unknown, msg("an id from {name}", name="generators.csv"))
    return Homes(*_position(table), generator.astype(np.int32))


def generators_csv(generators: Generators) -> str:
    return _csv(
        id=generators.ids,
        lon=generators.lon,
        lat=generators.lat,
        residents=generators.residents,
        waste_m3=generators.waste_m3,
        **_in_use(outside=generators.outside.astype(int)),
    )


def sites_csv(sites: Sites) -> str:
    first, second = zip(*((*names, "", "")[:2] for names in sites.cross_streets), strict=True)
    return _csv(
        id=sites.ids,
        lon=sites.lon,
        lat=sites.lat,
        space_m2=sites.space_m2,
        street=sites.street,
        **_in_use(
            listed=sites.listed.astype(int),
            cross_street_1=first,
            cross_street_2=second,
            door=sites.door,
        ),
    )


def neighbours_csv(neighbours: Neighbours, sites: Sites) -> str:
    return _csv(
        site=tuple(sites.ids[row] for row in neighbours.site),
        capacity_m3=neighbours.capacity_m3,
        background_m3=neighbours.background_m3,
    )


def distances_csv(instance: Instance) -> str:
    pairs = instance.distances
    order = np.lexsort((pairs.site, pairs.generator))
    # Each distinct cell is written once, since this table has up to millions of rows.
    metres, which = np.unique(pairs.metres[order], return_inverse=True)
    rows = zip(
        _written(instance.generators.ids)[pairs.generator[order]],
        _written(instance.sites.ids)[pairs.site[order]],
        np.array([number_text(value) for value in metres.tolist()], dtype=object)[which],
        strict=True,
    )
    return "\r\n".join(["generator,site,metres", *map(",".join, rows), ""])


def homes_csv(homes: Homes, generators: Generators) -> str:
    ids = np.array((*generators.ids, ""), dtype=object)  # row -1 is no generator
    return _csv(lon=homes.lon, lat=homes.lat, generator=ids[homes.generator])


def _csv(**columns: np.ndarray | tuple[str, ...]) -> str:
    values = (c.tolist() if isinstance(c, np.ndarray) else c for c in columns.values())
    return csv_text(list(columns), zip(*values, strict=True))


def _written(ids: tuple[str, ...]) -> np.ndarray:
    return np.array([csv_text([name], []).removesuffix("\r\n") for name in ids], dtype=object)


def _in_use(**columns: np.ndarray | tuple[str, ...]) -> dict[str, np.ndarray | tuple[str, ...]]:
    return {name: values for name, values in columns.items() if any(values)}


def _texts(table: Table, column: str) -> tuple[str, ...]:
    return tuple(table.cells.get(column, [""] * len(table)))


def _flags(table: Table, column: str) -> Bools:
    ticks = [ticked(text or "0") for text in _texts(table, column)]
    table.refuse(column, np.array([tick is None for tick in ticks]), msg("0 or 1"))
    return np.array(ticks, dtype=bool)


def _ids(table: Table) -> tuple[str, ...]:
    if not len(table):
        raise GapError(msg("{name} has a header but no rows.", name=table.name))
    ids = table.cells["id"]
    table.refuse(
        "id", ((ids == "") | ids.duplicated()).to_numpy(), msg("an id that no other row has")
    )
    return tuple(ids.tolist())


def _position(table: Table) -> tuple[Floats, Floats]:
    lon, lat = (Readings.of(table.cells[column]).values(None) for column in _POSITION)
    for column, degrees, limit in (("lon", lon, 180), ("lat", lat, 90)):
        expected = msg("degrees between -{limit} and {limit}", limit=limit)
        table.refuse(column, ~(np.abs(degrees) <= limit), expected)
    return lon, lat
