"""What a list's columns mean. The lists are made up."""

from dataclasses import replace

import pytest

from gapcore.errors import GapError
from gapcore.readers.layers import Filter, doubts, place, read_layer
from tests.support.layers import placed
from tests.support.saved import text, upload


def listed(columns):
    cells = zip(*(values.split("|") for values in columns.values()), strict=True)
    rows = [[f"15.00{k}1", f"49.50{k}3", *row] for k, row in enumerate(cells)]
    return text([["lon", "lat", *columns], *rows], ";")


def general(columns, **corrections):
    return placed(listed(columns), **{"fraction": "general", **corrections})


def warnings(found):
    return " ".join(str(note.message) for note in found.notes if note.warning)


@pytest.mark.parametrize(
    ("title", "values", "sizes"),
    [
        ("capaciteit (m3)", "5|4", [5, 4]),
        ("model_usefulcapacity", "660|360", [0.66, 0.36]),
        ("Behältervolumen in Liter", "1.100|240", [1.1, 0.24]),
        ("inhoud_m³", "2,5|30", [2.5, 30]),
        ("CAP_LTS", "800|1000", [0.8, 1]),
        ("modelo", "Iglú 3 m3|Contenedor 1.100 l.", [3, 1.1]),
        ("volume", "MGB 1100|240", [1.1, 0.24]),
    ],
)
def test_a_size_is_found_by_the_words_and_units_of_its_name_or_cells(title, values, sizes):
    found = general({title: values})
    assert found.frame["capacity_m3"].tolist() == pytest.approx(sizes)
    assert not warnings(found)


@pytest.mark.parametrize("title", ["pcs", "aantal_containers", "Nº de contenedores", "binCount"])
def test_a_count_is_found_by_its_name(title):
    assert general({title: "2|4|1"}).frame["count"].tolist() == [2, 4, 1]


@pytest.mark.parametrize(
    ("title", "values", "kind", "suggested"),
    [
        ("darab", "2|4|1|3|2", "count", False),
        ("cantidad_instalada", "2|1|1", "count", True),
        ("velikost", "1100|240|1100", "capacity", True),
        ("total_volume", "2200|1100|3300", "capacity", False),
        ("capacity_kg", "400|500|400", "capacity", False),
        ("size", "large|small|large", "capacity", False),
        ("modelo", "Contenedor 240 l|OTTO|ROS ROCA", "capacity", True),
        ("waste_type", "A|B|A", "fraction", False),
        ("material", "Plastic|Metal|Plastic", "fraction", False),
        ("icon_size", "24|32|24", "capacity", False),
        ("remarks", "|vidrio|", "fraction", True),
        ("prioridad", "Alta|Baja|Alta", "status", False),
        ("status", "1|0|1", "status", False),
        ("fecha_baja", "|2021-03-04|", "status", True),
    ],
)
def test_a_column_that_may_matter_is_named_until_it_is_settled(title, values, kind, suggested):
    layer = read_layer(upload(listed({title: values})))
    choices = replace(layer.guess, fraction="general")
    found = place(layer, choices)
    assert not found.left_out
    assert f"column {title} may hold" in warnings(found)
    (doubt,) = doubts(layer, choices)
    assert (doubt.kind, doubt.suggested) == (kind, suggested)
    assert getattr(doubt.answered(choices, yes=True), f"{kind}_column") == title
    for yes in (True, False):
        assert not doubts(layer, doubt.answered(choices, yes=yes))


def test_ordinary_columns_raise_no_doubt():
    columns = {
        "id": "1|2|3|4|5",
        "calle": "General Flores|Rua do Vidro|General Paz|Papel|Resto",
        "distrito": "1|1|2|3|2",
        "CAP": "20121|20122|20121|20121|20123",
        "self_service": "yes|no|yes|no|no",
        "department": "Recycling|Recycling|Recycling|Parks|Parks",
        "postcode": "1100|1100|1000|1100|1100",
        "operator": "City Recycling Ltd|City Recycling Ltd|City Recycling Ltd|Acme|Acme",
        "estado": "Activo|Activo|Activo|Activo|Activo",
    }
    found = general(columns)
    assert (len(found.frame), found.notes) == (5, ())


MIXED = {"tipo": "RESTO|Vidrio|Papel y vidrio|Azul|Resto|Aceite", "litros": "800|3000|1|2|660|3"}


def test_one_fraction_is_planned_and_the_others_are_kept_apart():
    found = general(MIXED)
    assert found.frame["capacity_m3"].tolist() == [0.8, 0.66]
    assert found.left_out == {"other_fraction": 3, "unknown_fraction": 1}
    assert found.fractions == {"general": 2, "paper": 1, "glass": 2}
    assert sorted(found.others["fraction"]) == ["glass", "glass", "other", "paper"]
    assert found.others.loc[3, "capacity_m3"] == 3
    assert "not known as a fraction, so their rows were left out: Azul (1)" in warnings(found)
    assert general(MIXED, fraction="glass").frame.index.tolist() == [3, 4]


def test_the_mapping_can_be_corrected():
    found = general(MIXED, fraction="paper", fraction_values=(("azul", "paper"),))
    assert found.frame.index.tolist() == [4, 5]
    assert "not known" not in warnings(found)
    with pytest.raises(GapError, match="no fraction written as rojo"):
        general(MIXED, fraction_values=(("Rojo", "paper"),))


def test_a_filter_on_the_fraction_column_decides_for_itself():
    assert len(general(MIXED, filters=(Filter("tipo", ("vidrio", "azul")),)).frame) == 2


def test_a_list_that_names_no_fraction_is_all_of_the_one_planned():
    found = general({"id": "a|b"}, fraction="glass")
    assert (len(found.frame), found.fractions) == (2, {})
    assert "all its rows count as: Glass" in warnings(found)


def test_each_fraction_may_have_a_column_of_its_own():
    found = general({"n_resto": "2|0|1|0", "vidrio": "x|x||", "Anzahl Papier": "3|||"})
    assert found.frame["count"].tolist() == [2, 1]
    assert found.left_out == {"other_fraction": 1, "empty": 1}
    assert found.others.groupby("fraction")["count"].sum().to_dict() == {"glass": 2, "paper": 3}


@pytest.mark.parametrize(
    ("title", "values"),
    [
        ("is_active", "True|False|True"),
        ("activo", "SÍ|NO|si"),
        ("removed", "0|1|0"),
        ("Estado", "Alta|Dado de baja|En servicio"),
        ("STATUS", "In gebruik|Niet actief|Actief"),
        ("etat", "En service|Hors service|En service"),
        ("phase", "active|withdrawn|active"),
    ],
)
def test_withdrawn_containers_are_left_out_and_their_column_named(title, values):
    found = general({title: values})
    assert (found.frame.index.tolist(), found.left_out) == ([2, 4], {"withdrawn": 1})
    assert title in str(found.notes[0].message)


def test_an_unknown_status_is_kept_listed_and_can_be_corrected():
    columns = {"status": "active|removed|burnt"}
    assert "taken to be in service: burnt (1)" in warnings(general(columns))
    assert len(general(columns, status_values=(("Burnt", False),)).frame) == 1


def test_the_citys_identifiers_stay_as_it_wrote_them():
    columns = {"container_id": "007|1e3", "circuit_id": "A_1|A_1", "cod_barrio": "11|12"}
    assert general(columns).frame["labels"].tolist() == [
        {"container_id": "007", "circuit_id": "A_1"},
        {"container_id": "1e3", "circuit_id": "A_1"},
    ]


@pytest.mark.parametrize(
    ("title", "values", "expected"),
    [
        ("oneway", "yes|-1|no|", [1, -1, 0, 0]),
        ("ONEWAY", "F|T|B|B", [1, -1, 0, 0]),
        ("sens_de_circulation", "Sens direct|Sens inverse|Double sens|Sans objet", [1, -1, 0, 0]),
        ("sentido", "1|2|0|1", None),
    ],
)
def test_one_way_streets_are_read_but_a_citys_own_codes_are_not(title, values, expected):
    frame = placed(listed({title: values})).frame
    assert (frame["direction"].tolist() if "direction" in frame else None) == expected
