from itertools import product

import numpy as np
import pytest

from gapcore.errors import GapError
from gapcore.model import Assumptions, BinType, Catalogue, Rules
from gapcore.solvers.configurations import MAX_LISTED, list_configurations
from tests.support.instances import along_a_street


def street(spaces, **more):
    return along_a_street([0], 1.0, range(len(spaces)), space_m2=spaces, **more)


def mixes_at(table, site):
    return {tuple(row) for row in table.counts[: table.fitting[site]].tolist()}


def test_each_site_gets_exactly_the_mixes_that_fit_it():
    spaces = [5, 0, 2.5, 9]
    table = list_configurations(street(spaces), Rules())
    for site, space in enumerate(spaces):
        fit = {mix for mix in product(range(10), repeat=3) if np.dot(mix, (1, 2, 3)) <= space}
        assert mixes_at(table, site) == fit
    assert table.fitting[0] == 16
    assert not table.counts[0].any()


def test_the_papers_table_has_12_even_where_more_fit():
    table = list_configurations(street([5, 6], today=[[0, 0, 0], [0, 0, 2]]), Rules(), paper=True)
    assert table.fitting.tolist() == [12, 12]
    assert sorted(table.capacity_m3) == [0, 1, 2, 2, 3, 3, 3, 4, 4, 5, 5, 5]


def test_the_papers_table_needs_three_bin_types():
    instance = street([5], bins=Catalogue((BinType("only", 1, 1, 1),)))
    with pytest.raises(GapError, match="3 bin types"):
        list_configurations(instance, Rules(), paper=True)


def test_rules_narrow_the_types_and_the_space():
    rules = Rules(bins=("j3",), forbidden=frozenset({"s1"}), space_m2={"s2": 6})
    table = list_configurations(street([5, 5, 5]), rules)
    assert table.counts.tolist() == [[0, 0, 0], [0, 0, 1], [0, 0, 2]]
    assert table.fitting.tolist() == [2, 1, 3]


def test_the_opening_cost_is_paid_once_and_not_for_an_empty_site():
    instance = street([2], assumptions=Assumptions(opening_cost=50))
    assert list_configurations(instance, Rules()).cost.tolist() == [0, 1050, 2050, 2050]


def test_a_huge_catalogue_and_space_give_a_short_table_that_keeps_todays_mix():
    bins = Catalogue(
        tuple(BinType(f"b{k}", 90 + 70 * k**0.8, 0.1 * k, 0.2 + k / 9) for k in range(1, 13))
    )
    today = [[0] * 12, [3, 1] * 6]
    table = list_configurations(street([0.7, 1e6], bins=bins, today=today), Rules())
    assert len(table) <= 2 * MAX_LISTED + 14
    assert (3, 1) * 6 in mixes_at(table, 1)
    assert table.fitting[0] == 1 + 4 + 1  # nothing, one of b1 to b4, or two of b1
