"""Plans whose mix is a timeline: the mix that is listed is the mix that is drawn."""

import numpy as np
import pytest

from app.plans.draw import plan as plans
from app.plans.draw.choices import ActionPlan, AllocationPlan
from app.plans.draw.posts import PostsPlan
from app.plans.draw.rosters import RosterPlan
from app.plans.draw.timeline import Timeline
from tests.support.chance import assert_follows, assert_fresh, drawn

STINTS = Timeline(
    option=np.array([2, 0, 1, 0]),
    start=np.array([0.125, 0.125, 0.25, 0.625]),
    end=np.array([0.625, 0.25, 0.875, 0.875]),
)
CHANCES = [0.125, 0.125, 0.375, 0.25, 0.125]
POSTS = PostsPlan(timeline=STINTS, posts=["a", "b", "c"])
ROSTER = RosterPlan(
    timeline=STINTS, resources=["idle", "x", "y"], resource=np.array([1, 1, 2]), schedules=["a", "b", "c"]
)
ALLOCATION = AllocationPlan(timeline=STINTS, assets=["x", "x", "y"], objects=["a", "b", "c"], amounts=[4, 5, 6])
ACTION = ActionPlan(
    timeline=Timeline(option=np.array([2, 0]), start=np.array([0, 0.25]), end=np.array([0.25, 1])),
    actions=["up", "never", "down"],
)
A, B, C = ["x", "a", 4], ["x", "b", 5], ["y", "c", 6]
MIXES = {
    "posts": (POSTS, CHANCES, [{"posts": list(posts)} for posts in ("", "ac", "bc", "ab", "")]),
    "roster": (
        ROSTER,
        CHANCES,
        [
            {"assignments": {"idle": [], "x": list(x), "y": list(y)}}
            for x, y in [("", ""), ("a", "c"), ("b", "c"), ("ab", ""), ("", "")]
        ],
    ),
    "allocation": (ALLOCATION, CHANCES, [{"cells": cells} for cells in ([], [A, C], [B, C], [A, B], [])]),
    "action": (ACTION, [0.25, 0.75], [{"action": "down"}, {"action": "up"}]),
}


@pytest.mark.parametrize("kind", MIXES)
def test_the_mix_lists_each_stretch_with_its_length(kind):
    plan, chances, deployments = MIXES[kind]
    items = [{"probability": p, "deployment": each} for p, each in zip(chances, deployments, strict=True)]
    assert plan.page(0, None) == plan.page(0, "/mix") == {"total": len(items), "items": items, "next": None}


@pytest.mark.parametrize("kind", MIXES)
def test_draws_follow_the_mix_and_are_independent(kind):
    plan, chances, deployments = MIXES[kind]
    outcomes = [deployments.index(each) for each in drawn(plan, 3000)]
    assert_follows(outcomes, dict(enumerate(np.bincount(list(map(deployments.index, deployments)), chances))))
    assert_fresh(outcomes)


@pytest.mark.parametrize(("rows", "sizes"), [(1, [1] * 5), (5, [2, 2, 1]), (10, [5])])
def test_pages_hold_as_many_items_as_fit_and_at_least_one(monkeypatch, rows, sizes):
    monkeypatch.setattr(plans, "PAGE_ROWS", rows)
    pages = [POSTS.page(0, "/mix")]
    while following := pages[-1]["next"]:
        pages.append(POSTS.page(int(following.removeprefix("/mix?cursor=")), "/mix"))
    assert [len(page["items"]) for page in pages] == sizes
    assert [item for page in pages for item in page["items"]] == POSTS.page(0, None)["items"]


def test_rows_are_those_of_the_largest_deployment():
    assert [plan.rows(None) for plan in (POSTS, ROSTER, ACTION)] == [2, 2 + 3, 1]


def test_a_rosters_stints_have_the_names_of_their_options():
    stints = [("y", "c", 0.125, 0.625), ("x", "a", 0.125, 0.25), ("x", "b", 0.25, 0.875), ("x", "a", 0.625, 0.875)]
    assert ROSTER.stints() == [
        dict(zip(("resource", "schedule", "start", "end"), each, strict=True)) for each in stints
    ]
