from gapcore.planning.moves_curve import moves_curve
from gapcore.planning.settings import Settings
from gapcore.progress import Progress
from tests.support.instances import town


def test_each_point_is_a_plan_of_move_a_few_whatever_the_task_in_force():
    area = town()
    settings = Settings.of(area).with_task(area, "add", 3)
    curve, today = moves_curve(area, settings, Progress()), settings.instance(area).today
    assert [limit for limit, _ in curve] == [0, 2, 5]
    assert curve[0][1].plan == today
    for limit, scored in curve:
        assert scored.plan.moves_from(today) <= limit
        assert not scored.plan.bought(today).any()
    walks_m = [scored.figures.mean_walk_m for _, scored in curve]
    assert walks_m[0] > walks_m[1] > walks_m[2]
