from gapcore.workspace import kept
from gapcore.workspace.ship import built_in_scenario


def test_the_shipped_front_is_that_of_todays_data_and_solver():
    scenario = built_in_scenario()
    assert list(kept.SHIPPED_DIR.glob("*.json")) == [kept.shipped_path(scenario)], (
        "Run `make front`."
    )
    shipped = kept.read_front(scenario)
    assert shipped.baseline.plan == scenario.baseline_plan
    picks = [pick for pick in scenario.picks(shipped.front).values() if pick]
    assert {pick.scored.figures.estimated for pick in picks} == {False}
