"""Shuffled draws: exact by enumerating every coin, and of little use to an observer."""

import random
import re
from collections import Counter
from dataclasses import replace
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np
import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.documents.deployments import measure
from app.intake import sizes
from app.plans.draw import shuffle
from app.plans.draw.links import Links, Sets
from app.plans.draw.pool import Pool
from app.plans.draw.timeline import Timeline
from app.store.plans import pack, unpack
from testbed import games, observer
from tests.support import tiny
from tests.support.chance import assert_averages, assert_follows, assert_fresh, drawn
from tests.support.rules import idles, is_legal, protected
from tests.support.solving import read
from workers.run import Run


class Coins:
    """Stands in for a generator in one merge. Its coins are the bits of `number`; it pairs units in a seeded order."""

    def __init__(self, number, seed):
        self.number, self.permutation = number, np.random.default_rng(seed).permutation

    def integers(self, high, size, dtype):
        self.tossed = size
        return (self.number >> np.arange(size) & 1).astype(dtype)


def outcomes(plan, first, second, seed):
    """Every equally likely result of merging two deployments."""
    plan.links.merge(first[None], second[None], counter := Coins(0, seed))
    return [plan.links.merge(first[None], second[None], Coins(n, seed))[0] for n in range(2**counter.tossed)]


def solved(game, **options):
    return Run(read(game, **options)).finish()


def crowded(seed):
    """Short tours and several bases, some with more units than they can use."""
    rng, flights = random.Random(seed), [f"t{n}" for n in range(12)]
    tours = [{"id": f"s{n}", "targets": rng.sample(flights, rng.choice([1, 2, 2, 3]))} for n in range(16)]
    bases = [
        {"id": f"b{n}", "count": rng.randint(1, 3), "schedules": [tour["id"] for tour in rng.sample(tours, 6)]}
        for n in range(3)
    ]
    targets = [{"id": name, "loss": rng.randint(4, 6)} for name in flights]
    overlap = rng.choice(["forbidden", "forbidden", "allowed"])
    return {"kind": "schedules", "overlap": overlap, "targets": targets, "schedules": tours, "resources": bases}


GAMES = {
    "schedules": crowded,
    "fixed": lambda seed: tiny.with_fixed(crowded(seed), seed),
    "externalities": lambda seed: games.externalities(seed, 14, 4, 0.08),
    "staffing": lambda seed: games.staffing(seed, 8, 12, 2),
}


@pytest.mark.parametrize(("family", "seed"), [*product(["schedules"], range(16)), *product(list(GAMES)[1:], range(4))])
def test_every_toss_of_the_coins_is_legal_and_together_they_keep_each_targets_coverage(family, seed):
    """Merged deployments are merged again, so that this holds of a whole draw by induction."""
    game, rng = GAMES[family](seed), random.Random(seed)
    answer = solved(game, gap=0.01)
    plan, points = answer.plan, answer.plan.timeline.edges()[:-1]
    known = [np.isin(np.arange(len(plan.links.type)), plan.timeline.at(point)) for point in points]
    for number in range(25):
        first, second = rng.choice(known), rng.choice(known)
        merged = outcomes(plan, first, second, number)
        parents, children = ([plan.deployment(np.flatnonzero(m)) for m in each] for each in ((first, second), merged))
        assert all(is_legal(game, child, answer.result["strategy"]) for child in children)
        assert family not in ("schedules", "fixed") or not any(idles(game, child) for child in children)
        own, theirs = (sum((protected(game, d) for d in each), Counter()) for each in (children, parents))
        assert {t: 2 * n for t, n in own.items()} == {t: len(children) * n for t, n in theirs.items()}
        assert (2 * np.sum(merged, 0) == len(merged) * (first.astype(int) + second)).all()
        known.append(rng.choice(merged))


def test_a_unit_is_not_left_idle_when_two_of_its_schedules_are_blocked_by_different_groups():
    """In one roster the spare unit is kept from `a` and from `b` by two others. In the other it flies `c`."""
    targets = Sets(start=np.arange(4), member=np.array([0, 1, 2]), members=3)
    links = Links(
        type=np.arange(3),
        targets=targets,
        counts=np.array([0, 0, 1]),
        openings=Sets(start=np.arange(3), member=np.arange(2), members=3),
        opening_type=np.array([2, 2]),
        overlap=False,
    )
    merged = outcomes(SimpleNamespace(links=links), np.array([True, True, False]), np.array([False, False, True]), 0)
    assert sorted(each.tolist() for each in merged) == [[False, False, True], [True, True, False]]


def by_hand():
    """One unit that has no opening, and three of which 2.75 are busy on average. Each option covers ten targets."""
    links = Links(
        type=np.array([0, 1, 1, 1]),
        targets=Sets(start=10 * np.arange(5), member=np.arange(40), members=43),
        counts=np.array([0, 3]),
        openings=Sets(start=10 * np.arange(4), member=np.arange(10, 40), members=43),
        opening_type=np.array([1, 1, 1]),
        overlap=False,
    )
    timeline = Timeline(option=np.arange(4), start=np.array([0, 0, 0, 0.25]), end=np.ones(4))
    return shuffle.Shuffle(timeline, links, None)


def test_a_batch_keeps_its_size_from_release_to_release_since_seeded_draws_depend_on_it():
    """A deployment counts as 1 + 45 for its options + 60 for its openings + 49 / 24, rounded up to 109."""
    asked, real = [], np.random.default_rng(0)
    rng = SimpleNamespace(
        random=lambda shape: asked.append(shape) or real.random(shape),
        integers=real.integers,
        permutation=real.permutation,
    )
    assert len(list(by_hand().draws(rng, 120))) == 120
    assert asked == [(114, 32), (6, 32)]


def test_openings_count_as_work_for_the_share_of_merges_that_have_an_idle_unit():
    """Half of the merges search 30 targets at 0.4 each: 1 + 45 + 6 + 52 / 24, rounded up."""
    seldom = by_hand()
    assert seldom.work() == 32 * 55
    always = replace(seldom, links=replace(seldom.links, counts=np.array([0, 9])))
    assert always.work() == 32 * 61


def test_the_largest_draws_are_made_one_at_a_time_and_merged_one_pair_at_a_time(monkeypatch):
    for limit in ("_BATCH_SIZE", "_MOST_AT_ONCE"):
        monkeypatch.setattr(shuffle, limit, 1)
    pairs_merged, merge = [], Links.merge
    monkeypatch.setattr(Links, "merge", lambda *given: pairs_merged.append(len(given[1])) or merge(*given))
    next(by_hand().draws(np.random.default_rng(0), 2))
    assert pairs_merged == [1] * 31


def test_a_plan_with_a_pool_draws_from_it_and_not_from_its_timeline():
    pool = Pool(deployments=Sets(start=np.array([0, 1]), member=np.array([1]), members=4), probability=np.ones(1))
    assert [each.tolist() for each in replace(by_hand(), pool=pool).draws(np.random.default_rng(0), 2)] == [[1]] * 2


def test_the_top_of_the_random_range_still_picks_a_deployment(monkeypatch):
    monkeypatch.setattr(shuffle, "MERGED", 2)
    real = np.random.default_rng(0)
    rng = SimpleNamespace(
        random=lambda shape: np.full(shape, np.nextafter(1, 0)), integers=real.integers, permutation=real.permutation
    )
    assert [each.tolist() for each in by_hand().draws(rng, 10)] == [[0, 1, 2, 3]] * 10


def coins_tossed(seed):
    """In merging two rosters of four bases, each made by taking two-leg tours in a random order while they fit."""
    rng, types, counts = random.Random(seed), np.arange(24) % 4, np.array([1, 2, 3, 4])
    legs = np.array([rng.sample(range(20), 2) for _ in types])
    tours = Sets(start=2 * np.arange(25), member=legs.ravel(), members=20)
    rosters = np.zeros((2, 24), bool)
    for taken in rosters:
        for tour in rng.sample(range(24), 24):
            has_a_unit = (types[taken] == types[tour]).sum() < counts[types[tour]]
            taken[tour] = has_a_unit and not np.isin(legs[tour], legs[taken]).any()
    links = Links(type=types, targets=tours, counts=counts, openings=tours, opening_type=types, overlap=False)
    links.merge(rosters[:1], rosters[1:], coins := Coins(0, seed))
    return coins.tossed


def test_no_more_differences_are_linked_than_in_the_last_release():
    """A needless link leaves every draw legal. But it tells an observer more, and it changes seeded draws."""
    assert sum(map(coins_tossed, range(60))) == 87


def test_a_chance_far_smaller_than_one_stretch_of_the_timeline_is_kept():
    game = pairs() | {"resources": [{"id": "any", "count": 1}]}
    game["targets"] = [game["targets"][0] | {"loss": 99}, game["targets"][1]]
    game["schedules"] = game["schedules"][:2]
    assert_follows([each["assignments"]["any"][0] for each in drawn(solved(game).plan, 6000)], {"s0": 0.99, "s1": 0.01})


def pairs():
    """Four units on eight flights, each alone on its tour."""
    return {
        "kind": "schedules",
        "targets": [{"id": f"t{n}", "loss": 1} for n in range(8)],
        "schedules": [{"id": f"s{n}", "targets": [f"t{n}"]} for n in range(8)],
        "resources": [{"id": "any", "count": 4}],
    }


def test_a_shuffle_reaches_every_roster_where_the_mix_has_a_few_and_each_draw_is_fresh():
    shuffled, listed = (solved(pairs(), draws=draws) for draws in ("shuffled", "mix"))
    rosters = [tuple(each["assignments"]["any"]) for each in drawn(unpack(pack(shuffled.plan)), 2000)]
    assert set(rosters) == set(combinations([f"s{n}" for n in range(8)], 4))
    assert_fresh([roster[:1] == ("s0",) for roster in rosters])
    assert drawn(shuffled.plan, 9, seed=4) == drawn(shuffled.plan, 9, seed=4) != drawn(shuffled.plan, 9, seed=5)
    mix = [item["deployment"] for item in listed.result["strategy"]["mix"]["items"]]
    assert all(roster in mix for roster in drawn(listed.plan, 100))


@pytest.mark.parametrize("family", GAMES)
def test_draws_average_to_the_coverage_and_leave_the_mix(family):
    game = GAMES[family](1) if family != "staffing" else games.staffing(0, 20, 30, 2)
    answer = solved(game, gap=0.01)
    strategy, deployments = answer.result["strategy"], drawn(answer.plan, 1500)
    covered = [protected(game, deployment) for deployment in deployments]
    assert_averages(
        [[each[name] for name in strategy["coverage"]] for each in covered], [*strategy["coverage"].values()]
    )
    mix = [item["deployment"] for item in strategy["mix"]["items"]]
    assert family == "fixed" or any(deployment not in mix for deployment in deployments)


@pytest.mark.parametrize("marshals", [40, 400], ids=["all busy", "many idle"])
def test_a_morning_seen_tells_little_of_the_afternoon_and_of_the_mix_it_tells_nearly_all(marshals):
    game = games.airline(0, cities=10, marshals=marshals)
    shuffled, listed = (
        observer.on_the_afternoon(game, drawn(solved(game, draws=draws).plan, 200)) for draws in ("shuffled", "mix")
    )
    assert shuffled.informed < shuffled.blind + 0.05
    assert listed.informed > listed.blind + 0.25


def test_half_of_the_guards_seen_or_one_window_tells_little_of_the_rest():
    guards, day = games.guards(0, 300, 60), games.screening_hour(0, 20)
    day["windows"].append(day["windows"][0] | {"id": "next"})
    posts, windows = (drawn(solved(game).plan, 300) for game in (guards, day))
    for bets in (observer.on_other_posts(guards, posts), observer.on_later_windows(windows, 0)):
        assert bets.informed == pytest.approx(bets.blind, abs=0.03)
        assert bets.blind < 0.9


def wide(units=4):
    """Tours of 2,000 flights, each shared with one other tour, so that a roster is short and slow to shuffle."""
    flights = [f"t{n}" for n in range(8000)]
    return {
        "kind": "schedules",
        "targets": [{"id": name, "loss": 1} for name in flights],
        "schedules": [{"id": f"s{n}", "targets": flights[n // 2 * 2000 :][:2000]} for n in range(8)],
        "resources": [{"id": "any", "count": units}],
    }


def refused(work, *arguments):
    """The count that a refusal advises."""
    with pytest.raises(Problem) as raised:
        work(*arguments)
    assert raised.value.code == "too_large"
    return int(re.search(r"at most ([\d,]+)", raised.value.detail)[1].replace(",", ""))


def test_a_call_too_large_to_shuffle_in_full_is_refused_with_the_count_that_is_allowed():
    plan = solved(games.externalities(1, 30, 2, 0.5)).plan
    packed, limits = pack(plan), Limits(max_draw_rows=1000)
    most = refused(measure, packed, 10_000, None, limits)
    assert 1 < most < 1000 // plan.rows(None)
    assert measure(packed, most, None, limits) > 0
    assert refused(measure, packed, most + 1, None, limits) == most
    assert measure(packed, 1, None, Limits(max_draw_rows=1)) > 0
    assert refused(measure, pack(replace(plan, links=None)), 10_000, None, limits) == 500


def test_a_draw_too_large_to_merge_at_once_is_still_shuffled_in_full(monkeypatch):
    plan = solved(pairs()).plan
    monkeypatch.setattr(shuffle, "_MOST_AT_ONCE", 1000)
    rosters = [each["assignments"]["any"] for each in drawn(plan, 1000)]
    assert {tuple(roster) for roster in rosters} == set(combinations([f"s{n}" for n in range(8)], 4))
    assert_averages([[f"s{n}" in roster for n in range(8)] for roster in rosters], [0.5] * 8)


def test_too_many_deployments_for_a_result_are_refused_on_submission_or_else_before_they_are_drawn(monkeypatch):
    most = refused(lambda: read(wide(), deployments=10_000))
    assert read(wide(), deployments=most).options.deployments == most
    assert read(wide(), deployments=10_000, draws="mix").options.deployments == 10_000
    assert read(wide(units=1), deployments=10_000).options.deployments == 10_000
    request = read(pairs(), deployments=100)
    monkeypatch.setattr(sizes, "_MOST_RESULT_WORK", 99 * solved(pairs()).plan.shuffle_work())
    assert refused(Run(request).finish) == 99
