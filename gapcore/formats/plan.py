"""A plan as a table, or as the GeoJSON that the product exports."""

import contextlib
import re
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from gapcore.errors import GapError
from gapcore.formats.csv import csv_text
from gapcore.formats.rebuilt import NearbySites, refuse_paper_bins
from gapcore.formats.tables import Unedited, read_own_table
from gapcore.messages import Message, msg
from gapcore.model import Instance, Plan, Sites
from gapcore.model.ground import METRES_PER_DEGREE, misplaced_m
from gapcore.model.plan import MAX_BINS_A_ROW
from gapcore.readers.archive import decompress, is_zip
from gapcore.readers.tables.grid import table_from_columns
from gapcore.readers.tables.json_records import is_json, json_document
from gapcore.readers.tables.numbers import Readings
from gapcore.readers.tables.table import Table
from gapcore.readers.tables.workbook import is_workbook
from gapcore.readers.text import decode, parse_json
from gapcore.readers.upload import Upload

_COLUMNS = {
    "site": ("site_id", "sitio"),
    "bin": ("bin_type", "contenedor"),
    "count": ("quantity", "cantidad"),
    "lon": ("longitude", "longitud", "lng"),
    "lat": ("latitude", "latitud"),
}
_OPTIONAL = ("lon", "lat")


def read_plan(upload: Upload, instance: Instance, notes: list[Message] | None = None) -> Plan:
    """Rows for the same site and bin type add up. Every site must have room for its bins.

    If the bins had to be moved to the sites of a rebuilt area, `notes` gets a message.
    """
    upload = decompress(upload)
    if re.match(rb"[^\r\n]*\bsite[,;][^\r\n]*\r\n", upload.content[:2000]):
        # A plan whose every line names a site and a bin type exactly needs no guessing.
        with contextlib.suppress(GapError):
            table = read_own_table(Unedited(upload.name, upload.content), _COLUMNS, _OPTIONAL)
            return _plan(table, instance, notes)
    text = "" if is_workbook(upload) or is_zip(upload) else decode(upload)[0]
    if is_json(text) and '"features"' in text:
        table = _table_from_geojson(json_document(text, upload.name), upload.name)
    else:
        table = read_own_table(upload, _COLUMNS, _OPTIONAL)
    return _plan(table, instance, notes)


def _plan(table: Table, instance: Instance, notes: list[Message] | None) -> Plan:
    sites, nearby = table.rows_of("site", instance.sites.ids), None
    if {"lon", "lat"} <= set(table.columns):
        _check_positions(table, sites, instance.sites)
        nearby = _nearby(table, instance) if (sites < 0).all() else None
    if nearby is None:
        table.refuse("site", sites < 0, msg("a site of this area"))
    refuse_paper_bins(instance, table.cells["bin"].unique(), table.name)
    counts = table.amounts("count")
    table.refuse(
        "count",
        (counts % 1 != 0) | (counts > MAX_BINS_A_ROW),
        msg("a whole number of bins, up to {limit:,}", limit=MAX_BINS_A_ROW),
    )
    bins = table.rows_of("bin", instance.bins.names)
    table.refuse(
        "bin",
        (bins < 0) & (counts > 0),
        msg("a bin type of the catalogue ({names})", names=instance.bins.names),
    )
    try:
        if nearby is None:
            totals = np.zeros((len(instance.sites), len(instance.bins)))
            np.add.at(totals, (sites, bins), counts)
            plan = Plan(totals.clip(max=np.iinfo(np.int32).max))
        else:
            held: dict[str, Counter[str]] = defaultdict(Counter)
            for site, kind, count in zip(table.cells["site"], bins, counts, strict=True):
                held[site][instance.bins.names[kind]] += int(count)
            plan = instance.plan_from_bins(nearby.moved(held))
        instance.check_fits(plan)
    except GapError as error:
        raise error.in_file(table.name) from error
    if nearby and notes is not None:
        notes.append(nearby.note(table.name))
    return plan


def _nearby(table: Table, instance: Instance) -> NearbySites | None:
    lon, lat = (Readings.of(table.cells[column]).values(None) for column in ("lon", "lat"))
    positions = dict(zip(table.cells["site"], zip(lon, lat, strict=True), strict=True))
    return NearbySites.if_renamed(instance, positions)


def current_csv(instance: Instance, plan: Plan) -> str:
    held = instance.bins_from_plan(plan)
    rows = [(site, name, count) for site, bins in held.items() for name, count in bins.items()]
    return csv_text(("site", "bin", "count"), rows)


def _check_positions(table: Table, rows: Any, sites: Sites) -> None:
    """Every area calls its sites s0, s1 and so on, so only their positions tell them apart."""
    lon, lat = (Readings.of(table.cells[column]).values(None) for column in ("lon", "lat"))
    # Excel saves coordinates as rounded as it shows them, or drops their decimal mark.
    decimals = max(
        table.cells[column].str.replace(r"^[^.,]*[.,]?", "", regex=True).str.len().max()
        for column in ("lon", "lat")
    )
    metres = misplaced_m(sites, rows, lon, lat, METRES_PER_DEGREE * 0.1**decimals)
    for row in np.flatnonzero((metres > 0) & (rows >= 0) & (abs(lon) <= 180) & (abs(lat) <= 90)):
        raise GapError(
            msg(
                "{name}, line {line}: site {site} is {metres:,.0f} m from where this area has it, "
                "so the plan seems to belong to another area. If you changed the site on purpose, "
                "remove its coordinates.",
                name=table.name,
                line=int(table.cells.index[row]),
                site=sites.ids[rows[row]],
                metres=float(metres[row]),
            )
        )


def _table_from_geojson(data: Any, name: str) -> Table:
    rows, numbers = [], []
    try:
        for number, feature in enumerate(data["features"], 1):
            properties = {key.casefold(): value for key, value in feature["properties"].items()}
            lon, lat = (feature.get("geometry") or {}).get("coordinates", (None, None))[:2]
            bins = properties["bins"]
            if isinstance(bins, str):  # GIS programs save a nested property as text
                bins = parse_json(Upload(name, bins.encode()))
            for kind, count in bins.items():
                rows.append((properties["site"], kind, count, lon, lat))
                numbers.append(number)
    except (KeyError, TypeError, AttributeError, ValueError) as error:
        raise GapError(
            msg(
                "{name} is not a plan. A plan in GeoJSON has a point for each site, with the "
                "properties site and bins.",
                name=name,
            )
        ) from error
    columns = [(title, [row[k] for row in rows]) for k, title in enumerate(_COLUMNS)]
    table = table_from_columns(name, columns, len(rows))
    return replace(table, cells=table.cells.set_axis(numbers))
