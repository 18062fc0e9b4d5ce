from dataclasses import replace

import pytest

from gapcore.errors import GapError
from gapcore.workspace import links
from gapcore.workspace.store import visitor_name
from tests.support.instances import town
from tests.support.workspaces import STREET, Registry, change, idle, opened


@pytest.fixture
def follow(registry, listed):
    def opened_by(token, query, at=registry):
        workspace = at.workspace(token)
        links.follow(workspace, query, {listed.key: listed}, at.parts)
        return idle(workspace)

    return opened_by


@pytest.fixture
def ann(follow, listed):
    """A visitor with a rule, a pin and a plan of her own."""
    workspace = follow("ann's token", f"?area={listed.key}&fraction=glass&map_view=overflow")
    project = idle(change(workspace, forbidden=frozenset({"s1"}))).project
    project.pin()
    project.adopt(project.scenario.baseline_plan)
    return workspace


def test_a_link_opens_the_same_view_as_a_copy(ann, follow):
    query = links.query_of(ann)
    bob = follow("bob", query, Registry())
    assert (bob.project.area.fraction, bob.view["map_view"]) == ("glass", "overflow")
    assert (bob.project.settings, bob.project.selected) == (
        ann.project.settings,
        ann.project.selected,
    )
    assert bob.project.pins == []
    assert links.query_of(bob) == query
    change(bob, max_moves=1).jobs.drop_all()
    assert links.query_of(ann) == query


def test_a_named_pick_stays_one(ann, follow):
    ann.project.follow("compromise")
    assert follow("bob", links.query_of(ann)).project.selection == "compromise"


def test_a_link_leaves_the_visitors_own_rules_for_that_area(ann, follow, listed):
    bob = idle(change(follow("bob", f"area={listed.key}&fraction=glass"), max_moves=1))
    own = bob.project
    for _ in range(2):
        follow("bob", links.query_of(ann))
    assert bob.project.settings == ann.project.settings
    assert list(bob.projects.values()) == [own, bob.project]
    assert own.settings.max_moves == 1
    assert links.query_of(bob) == links.query_of(ann)


def test_an_uploaded_area_has_a_link_only_while_it_is_shared(registry, follow):
    ann = opened(registry.workspace("ann's token"), town(), key=None)
    ann.project.pin()
    assert links.query_of(ann) == ""
    links.share(ann)
    registry.saved("ann's token")
    query = links.query_of(ann)
    assert not any(
        secret in query for secret in ("token", visitor_name("ann's token"), ann.key[4:])
    )
    bob = follow("bob", query, Registry())
    assert bob.project.selected.plan == ann.project.selected.plan
    assert (bob.project.pins, links.query_of(bob)) == ([], "")

    links.stop_sharing(ann)
    registry.saved("ann's token")
    with pytest.raises(GapError, match="no longer shared"):
        follow("cy", query)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda query: query[: query.index("&map_view") - 9], "cut short"),
        (lambda query: query.replace("view=", "view=%C3%B1"), "damaged"),
        (lambda query: query.replace("glass", "gold"), "damaged"),
        (lambda query: query.replace("area=", "area=x"), "does not have"),
        (lambda _: "shared=..%2Fvisitors", "no longer shared"),
    ],
)
def test_a_bad_link_is_refused_with_its_cause(ann, follow, spoil, cause):
    with pytest.raises(GapError, match=cause):
        follow("bob", spoil(links.query_of(ann)))


def test_a_link_to_an_area_that_was_built_again_opens_only_the_area(ann, follow, monkeypatch):
    moved = replace(STREET, sites=replace(STREET.sites, lon=STREET.sites.lon + 1e-4))
    monkeypatch.setattr("gapcore.workspace.shared.load_area", lambda *_, **__: moved)
    bob = follow("bob", links.query_of(ann), Registry())
    assert "data has changed" in str(bob.notice)
    assert bob.project.settings.rule_count == 0
