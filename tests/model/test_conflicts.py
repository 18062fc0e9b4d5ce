import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gapcore.errors import GapError
from gapcore.model import Plan, Rules
from gapcore.model.conflicts import check_rules
from tests.support.instances import along_a_street, town


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        (Rules(required={"s1"}, forbidden={"s1"}), "s1 is required, but it is also forbidden"),
        (Rules(required={"s1"}, space_m2={"s1": 0.5}), "has 0.5 m² and the smallest .* 1 m²"),
        (Rules(required={"s1", "s2"}, budget=1500), "2 required sites cost at least 2,000.*1,500"),
        (Rules(budget=999), "buys no bin: the cheapest costs 1,000"),
        (Rules(forbidden={"s0", "s1"}, max_moves=1), "make 2 of today's .* moves is 1"),
        (Rules(bins=("j1",), max_moves=7), "make 8 of today's"),
        (Rules(max_moves=2, budget=17_000), "6 of today's containers stay.* 18,000.* 17,000"),
        (Rules(bins=("j9",)), "no bin type called j9"),
        (Rules(required={"nowhere"}), "no site called nowhere"),
        (Rules(budget=float("nan")), "must be 0 or more"),
    ],
)
def test_a_conflict_is_named_with_its_numbers(rules, reason):
    with pytest.raises(GapError, match=reason):
        check_rules(town(), rules)


STREET = along_a_street([0], 1, [10, 20], space_m2=3, today=[[1, 1, 0], [0, 0, 1]])
MIXES = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (3, 0, 0), (0, 1, 0), (1, 1, 0), (0, 0, 1)]
SITES = st.frozensets(st.sampled_from(["s0", "s1"]), max_size=1)


@given(
    st.builds(
        Rules,
        required=SITES,
        forbidden=SITES,
        space_m2=st.dictionaries(st.sampled_from(["s0", "s1"]), st.integers(1, 3)),
        budget=st.integers(1, 6).map(lambda thousands: 1000 * thousands),
        max_moves=st.integers(0, 3),
    )
)
def test_rules_that_some_plan_meets_are_never_refused(rules):
    plans = [Plan(counts) for counts in itertools.product(MIXES, MIXES)][1:]
    try:
        check_rules(STREET, rules)
    except GapError:
        assert not any(rules.allow(STREET, plan) for plan in plans)
