import pytest

from gapcore.errors import GapError
from gapcore.model import Assumptions
from gapcore.readers import fractions

# General, organic, paper, packaging, glass and textiles, as lists in each language write them.
LISTS = [
    "Residual waste|Food waste|Paper & card|Cans and plastic bottles|Mixed glass|Clothes bank",
    "RESIDUOS URBANOS|Orgánica|Papel-Cartón|Envases ligeros|Envases de vidrio|Contenedor de Ropa",
    "Indiferenciados|Biorresíduos|Papel/Cartão|Embalagens|Vidrão|Têxteis",
    "Ordures ménagères|Biodéchets|Papiers|Emballages hors verre|Colonne à verre|Textile",
    "Secco non riciclabile|Umido|Carta e cartone|Plastica e lattine|VETRO|Abiti usati",
    "Restmülltonne|Biotonne|Altpapier|Gelbe Tonne|Glascontainer|Altkleider",
    "Rest|GFT|Papier|PMD|Glasbak|Textiel",
]


@pytest.mark.parametrize("listed", LISTS)
def test_each_fraction_is_recognised(listed):
    found = [fractions.recognise(value).fractions for value in listed.split("|")]
    assert found == [(name,) for name in fractions.NAMES]


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("Papel / Cartón / Plástico / Vidrio", ("paper", "packaging", "glass")),
        ("Resto y orgánica", ("general", "organic")),
        ("RSU - Vidrio", ("glass",)),
        ("general_waste", ("general",)),
        ("MixedWaste", ("general",)),
        ("Plastic refuse bin 1100 l", ("general",)),
        ("Household recycling", ("other",)),
        ("Aceite usado", ("other",)),
        ("General Flores", ()),
        ("Iglú de fibra de vidrio", ()),
        ("Verde", ()),
        ("No orgánico", ()),
        ("", ()),
    ],
)
def test_a_value_names_its_fractions_and_is_never_guessed(value, expected):
    assert fractions.recognise(value).fractions == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ({"amenity": "waste_disposal"}, ("general",)),
        ({"amenity": "waste_disposal", "waste": "litter"}, ("other",)),
        (
            {"amenity": "recycling", "recycling:waste": "yes", "recycling:cans": "yes"},
            ("general", "packaging"),
        ),
        (
            {"amenity": "recycling", "recycling:clothes": "yes", "recycling:glass": "no"},
            ("textiles",),
        ),
        (
            {"amenity": "recycling", "recycling:glass": "yes", "recycling_type": "centre"},
            ("other",),
        ),
        ({"amenity": "recycling"}, ()),
        ({"amenity": "bench"}, ()),
    ],
)
def test_openstreetmap_tags_name_fractions(tags, expected):
    assert fractions.fractions_of_tags(tags) == expected


def test_a_fraction_brings_its_own_figures_but_general_waste_keeps_the_citys():
    own = Assumptions(litres_per_resident_day=9, opening_cost=50)
    assert fractions.fraction("general").applied_to(own) == own
    glass = fractions.fraction("Glass").applied_to(own)
    assert (glass.litres_per_resident_day, glass.days_between_collections) == (0.2, 14)
    assert glass.opening_cost == 50
    assert all(f.walk_norm_m <= f.max_walk_m for f in map(fractions.fraction, fractions.NAMES))
    with pytest.raises(GapError, match="Choose from: general, organic"):
        fractions.fraction("wood")
