import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapcore.errors import GapError
from gapcore.formats.catalogue import read_catalogue
from gapcore.formats.csv import to_csv
from gapcore.model import BinType
from gapcore.readers.tables.numbers import Readings
from gapcore.readers.tables.read import read_table
from gapcore.readers.tables.table import AmbiguousNumberError
from gapcore.readers.text import decode
from tests.support.saved import archive, every_way, upload

HEADER = "name,cost,capacity_m3,space_m2\n"


def numbers(content):
    return read_table(upload(content), {"id": (), "n": ()}).numbers("n").tolist()


@every_way
def test_a_catalogue_reads_the_same_however_it_was_saved(save):
    rows = [("Iglú pequeño", 1250.5, 2.4, 2), ("Cajón, soterrado", 9000, 5, 3.25)]
    saved = save([HEADER.strip().split(","), *map(list, rows)])
    assert read_catalogue(upload(saved)).types == tuple(BinType(*row) for row in rows)


def test_a_catalogue_may_be_in_spanish_and_in_litres():
    bins = read_catalogue(upload("Tipo;Precio;Litros;Espacio (m²)\nA;1.250,50 €;3.200;2,5\n"))
    assert bins.types == (BinType("A", 1250.5, 3.2, 2.5),)


def test_a_row_of_totals_is_not_a_bin_but_a_bin_may_be_called_total():
    rows = HEADER + "a,100,1,1\nb,200,2,2\n"
    assert read_catalogue(upload(rows + "Total,300,3,3\n")).names == ("a", "b")
    assert read_catalogue(upload(rows + "Total,700,5,4\n")).names == ("a", "b", "Total")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("name,cost\na,1\n", "lacks these columns: space_m2"),
        (HEADER + "a,n/a,1,1\n", "line 2: column cost holds “n/a”"),
        (HEADER + "\n\na,,1,1\n", "line 4: column cost is empty"),
        (HEADER + "a,\x1b[31m,1,1\n", "holds “ \\[31m”"),
        (HEADER + "a,1,1,1\nA,1,1,1\n", "line 3.*no other row"),
        (HEADER + "a,1,2,5,1\n", "line 2: there are more cells"),
        (HEADER + '"a,1,1,1\nb,1,1,1\n', "line 2: a quotation mark"),
        (HEADER + ",$,litres,m2\na,1,1100,1\n", "line 2"),
        ("name,cost,capacity,space_m2\na,1,1100,1\n", "call the column capacity_l"),
        ("name,cost,cost,capacity_m3,space_m2\na,1,2,1,1\n", "two columns called cost"),
        ('[{"name": "a",}]', "stops being valid JSON at line 1"),
        (archive({"a.csv": "x", "b.csv": "y"}), "holds 2 tables"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "damaged or incomplete"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a kind of file"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "file",
)
def test_a_bad_table_is_refused_with_its_cause(content, cause):
    with pytest.raises(GapError, match=cause):
        read_catalogue(upload(content))


@pytest.mark.parametrize(
    "cell",
    ["1234.5", "1234,5", "1.234,5", "1,234.5", "1 234,5", "1'234.5", "$ 1,234.50", "１２３４．５"],
)
def test_a_number_reads_in_every_usual_spelling(cell):
    assert Readings.of(pd.Series([cell], dtype="str")).values(None).tolist() == [1234.5]


def test_a_number_with_two_readings_follows_its_column_or_is_refused():
    assert numbers("id;n\na;1.234\nb;2,5\n") == [1234, 2.5]
    assert numbers("id;n\na;1.234\nb;2.5\n") == [1.234, 2.5]
    with pytest.raises(AmbiguousNumberError, match=r"line 2.*could mean 1234 or 1\.2340"):
        numbers("id;n\na;1.234\nb;850\n")


@pytest.mark.parametrize(
    ("words", "page"),
    [
        ("Peñón São João Château Müller", "cp1252"),
        ("Łódź Świętokrzyska Żółkiewskiego", "cp1250"),
        ("Şişli Çağlayan Kadıköy", "cp1254"),
        ("улица Большая Садовая, контейнерная площадка", "cp1251"),
    ],
)
def test_a_legacy_code_page_is_found_and_reported(words, page):
    text, notes = decode(upload(words.encode(page)))
    assert text == words
    assert page in str(notes[0])


@pytest.mark.parametrize("language", ["en", "es"])
@given(values=st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=4))
def test_written_numbers_read_back_exactly(language, values):
    assert numbers(to_csv(["id", "n"], [("a", value) for value in values], language)) == values


@pytest.mark.parametrize("name", ["=1+1", "@SUM(A1)", "-2+3", "+x", "'=1", "=a,+b(", "=a; -b(c)"])
def test_text_never_becomes_a_formula_and_reads_back(name):
    written = to_csv(["id", "n"], [(name, 1)])
    assert written.splitlines()[1].lstrip(b'"').startswith(b"'")
    assert read_table(upload(written), {"id": (), "n": ()}).cells["id"].tolist() == [name]
