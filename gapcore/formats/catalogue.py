"""A bin catalogue as a table."""

from dataclasses import astuple

from gapcore.errors import GapError
from gapcore.formats.csv import csv_text
from gapcore.formats.tables import read_own_table
from gapcore.messages import msg
from gapcore.model import BinType, Catalogue
from gapcore.model.bins import LARGEST_BIN_M3
from gapcore.readers.upload import Upload

_COLUMNS = {
    "name": ("bin", "bin type", "type", "nombre", "tipo", "modelo", "contenedor"),
    "cost": ("price", "costo", "coste", "precio"),
    "capacity_m3": ("volume_m3", "capacidad_m3", "volumen_m3"),
    "capacity_l": ("capacity_litres", "capacity_liters", "litres", "capacidad_l", "litros"),
    "capacity": ("volume", "capacidad", "volumen"),
    "space_m2": ("space", "area_m2", "footprint_m2", "espacio_m2", "espacio", "superficie_m2"),
}


def read_catalogue(upload: Upload) -> Catalogue:
    """Columns `name, cost, capacity_m3, space_m2`; the capacity may be in litres instead."""
    sizes = ("capacity_m3", "capacity_l", "capacity")
    table = read_own_table(upload, _COLUMNS, optional=sizes)
    size = next((column for column in sizes if column in table.columns), sizes[0])
    table = table.named({size: ()})
    names = table.cells["name"]
    table.refuse(
        "name",
        ((names == "") | names.str.casefold().duplicated()).to_numpy(),
        msg("a name that no other row has"),
    )
    cost, capacity, space_m2 = (table.amounts(column) for column in ("cost", size, "space_m2"))
    table.refuse(size, capacity == 0, msg("a number above 0"))
    table.refuse("space_m2", space_m2 == 0, msg("a number above 0"))
    if size == "capacity":
        table.refuse(
            size,
            capacity > LARGEST_BIN_M3,
            msg("cubic metres (for litres, call the column capacity_l)"),
        )
    capacity_m3 = capacity / 1000 if size == "capacity_l" else capacity
    rows = zip(names, cost.tolist(), capacity_m3.tolist(), space_m2.tolist(), strict=True)
    try:
        return Catalogue(tuple(BinType(*row) for row in rows))
    except GapError as error:
        raise error.in_file(upload.name) from error


def catalogue_csv(bins: Catalogue) -> str:
    return csv_text(("name", "cost", "capacity_m3", "space_m2"), map(astuple, bins))
