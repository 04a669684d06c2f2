"""The simpler ways of planning, beside enumeration. All numbers are invented."""

import itertools
import random
from collections import Counter

import orjson
import pytest

from app.documents.certificates import assemble
from app.report.gain import gain_of
from testbed import games
from tests.support import instances, tiny
from tests.support.enumerate_coverage import coverages, utility
from tests.support.solving import read, solve
from workers.comparisons import covering
from workers.comparisons.attacker import Opponent
from workers.comparisons.fixed import best_fixed
from workers.comparisons.trial import Trial
from workers.comparisons.units import ON_POSTS, ON_TARGETS, ON_TOURS
from workers.run import Run
from workers.solvers.linear import StopToken
from workers.verify.checks import verify


def compared(game, part="value"):
    return {each["name"]: each[part] for each in solve(game, compare=True)["comparisons"]}


def tiny_roster(seed):
    rng, names = random.Random(seed), list("abcdef")
    tours = [{"id": f"s{n}", "targets": sorted({names[n], *rng.sample(names, rng.randint(0, 2))})} for n in range(6)]
    ids = [tour["id"] for tour in tours]
    return {
        "kind": "schedules",
        "overlap": "allowed" if seed % 3 == 0 else "forbidden",
        "targets": [{"id": name, "loss": rng.randint(1, 20)} for name in names],
        "schedules": tours,
        "resources": [
            {"id": "x", "count": 2, **({"fixed": ["s0"]} if seed % 4 == 1 else {})},
            {"id": "y", "count": 1, "schedules": rng.sample(ids, 3)},
        ],
    }


def worst(game, coverage):
    return min(-target["loss"] * (1 - coverage.get(target["id"], 0)) for target in game["targets"])


def enumerated(game):
    """The coverage when units choose at random in turn, and every set of targets that some deployment covers."""
    tours, coverage, reached = {tour["id"]: set(tour["targets"]) for tour in game["schedules"]}, Counter(), []
    fixed = [(each["id"], tour) for each in game["resources"] for tour in each.get("fixed", ())]
    units = [each for each in game["resources"] for _ in range(each["count"] - len(each.get("fixed", ())))]

    def place(left, taken, chance):
        reached.append(covered := set().union(*(tours[tour] for _, tour in taken)))
        if not left:
            coverage.update(dict.fromkeys(covered, chance))
            return
        own = [(left[0]["id"], tour) for tour in left[0].get("schedules", tours)]
        free = [
            each
            for each in own
            if each not in taken and not (game["overlap"] == "forbidden" and covered & tours[each[1]])
        ]
        for more in [[each] for each in free] or [[]]:
            place(left[1:], taken + more, chance / max(len(free), 1))

    for order in (orders := list(itertools.permutations(units))):
        place(order, fixed, 1 / len(orders))
    return coverage, reached


@pytest.mark.parametrize("seed", range(12))
def test_rosters_at_random_and_fixed_match_enumeration(seed):
    found, (coverage, reached) = compared(game := tiny_roster(seed)), enumerated(game)
    assert found["at_random"] == pytest.approx(
        worst(game, coverage), abs=1e-9 if game["overlap"] == "allowed" else 0.25
    )
    assert found["fixed"] == max(worst(game, dict.fromkeys(each, 1)) for each in reached)


def against_unkind_ties(game, coverage):
    outcomes = [utility(target, chance) for target, chance in zip(game["targets"], coverage, strict=True)]
    return min(own for own, theirs in outcomes if theirs >= max(theirs for _, theirs in outcomes) - 1e-10)


def general_sum(seed):
    """Every third has few ties, and every fourth has prizes that tie but for rounding."""
    game = (tiny.schedules, tiny.externalities, tiny.schedules, tiny.guards, tiny.schedules)[seed % 5](seed, True)
    rng = random.Random(seed)
    for target in game["targets"]:
        target["attacker"]["uncovered"] += rng.randint(0, 20) * (seed % 3 == 0) + rng.random() * 1e-13 * (seed % 4 == 0)
    game = tiny.with_fixed(game, seed) if seed % 5 == 2 else game
    return tiny.with_floors(game, seed) if seed % 7 == 0 else game


def best_fixed_by_enumeration(game):
    floors = [target.get("min_coverage", 0) for target in game["targets"]]
    return max((against_unkind_ties(game, each) for each in coverages(game) if (each >= floors).all()), default=None)


def fixed_scores(game):
    placings, game = (
        {"schedules": ON_TOURS, "externalities": ON_POSTS}.get(game["kind"], ON_TARGETS),
        read(game).game,
    )
    found = best_fixed(*placings.free_units(game), Opponent(game), StopToken())
    return [each["value"] for each in found] if found else [None, None]


def test_the_fixed_plan_is_the_best_deployment_in_general_sum_games_too():
    for seed in range(150):
        assert fixed_scores(game := general_sum(seed)) == [best_fixed_by_enumeration(game)] * 2, seed


def test_a_fixed_plan_that_is_not_proven_best_counts_as_the_most_that_it_could_be(monkeypatch):
    def out_of_time(*_):
        raise covering.Undecided

    monkeypatch.setattr(covering, "_exact", out_of_time)
    unproven = 0
    for seed in filter(lambda seed: seed % 7, range(60)):
        monkeypatch.setattr(covering, "_OPTIONS_TRIED", seed % 2)  # The greedy step then fails often.
        for game in (general_sum(seed), tiny_roster(seed)):
            (found, most), best = fixed_scores(game), best_fixed_by_enumeration(game)
            assert found <= best <= most, seed
            unproven += found < most
    assert unproven > 5

    result = solve(games.marshals(2, 30, 40, 3, [6]), compare=True)
    fixed = result["comparisons"][1]
    assert fixed["found"] < fixed.get("coverable", fixed["value"])
    assert "`fixed` is the most that this way could be worth" in result["warnings"][-1]
    assert (result["notices"][-1]["code"], result["notices"][-1]["name"]) == ("comparison_unproven", "fixed")
    assert gain_of(result | {"comparisons": [fixed]}).headline.endswith("at the best that it could be")


def test_sampling_noise_neither_chooses_a_worse_attack_nor_breaks_a_floor():
    """Each is covered a third of the time, so he takes `a`, by less than a sample can show."""
    payoffs = {"a": (1, 100.01), "b": (50, 100), "c": (50, 100)}
    for order in itertools.permutations(payoffs):
        game = {
            "kind": "schedules",
            "targets": [
                {"id": name, "loss": loss, "attacker": {"covered": 0, "uncovered": prize}, "min_coverage": 1 / 3}
                for name, (loss, prize) in payoffs.items()
            ],
            "schedules": [{"id": name, "targets": [name]} for name in order],
            "resources": [{"id": "x", "count": 1}],
        }
        found = ON_TOURS.at_random(read(game).game, Trial({"bound": 0, "coverable": None}, StopToken(1e9), Run))
        assert found["value"] == pytest.approx(-2 / 3, abs=0.02)


def test_a_fixed_plan_that_greed_misses_is_found():
    tours = {"wide": "bcde", "left": "abc", "right": "def", "a": "a", "f": "f", "a2": "ab", "f2": "ef", "b": "b"}
    game = {
        "kind": "schedules",
        "targets": [{"id": name, "loss": 1} for name in "cdbeaf"],
        "schedules": [{"id": name, "targets": list(legs)} for name, legs in tours.items()],
        "resources": [{"id": "x", "count": 2}],
    }
    assert compared(game)["fixed"] == 0


def test_posts_at_random_and_fixed_match_enumeration():
    game = instances.example("cameras")
    choices = [set().union(*posts) for posts in itertools.combinations(read(game).game.posts().values(), 2)]
    coverage = {
        name: count / len(choices) for name, count in Counter(name for each in choices for name in each).items()
    }
    best = max(worst(game, dict.fromkeys(each, 1)) for each in choices)
    assert compared(game) == pytest.approx({"at_random": worst(game, coverage), "fixed": best})


def test_an_attacker_with_payoffs_of_his_own_goes_by_them():
    """At random he takes `international`, covered 3 times in 8. Fixed, he is best left `rail-station`."""
    assert compared(instances.example("canine-units") | {"attacker_error": 0}) == pytest.approx(
        {"at_random": (3 * 6 - 5 * 20) / 8, "fixed": -7}
    )


def test_a_way_that_cannot_meet_the_floors_has_no_value():
    targets = [{"id": name, "loss": 1, "min_coverage": floor} for name, floor in zip("abc", (0.5, 0.4, 0), strict=True)]
    assert compared({"kind": "targets", "resource_count": 1, "targets": targets}) == {"at_random": None, "fixed": None}
    assert compared({"kind": "targets", "resource_count": 2, "targets": targets}) == pytest.approx(
        {"at_random": -1 / 3, "fixed": -1}
    )


def test_targets_that_nothing_covers_set_every_value_and_the_rest_are_compared_apart():
    game = instances.odd_cycle()
    game["targets"].append({"id": "bare", "loss": 9})
    assert compared(game) == {"at_random": -9, "fixed": -9}
    assert compared(game, "coverable") == pytest.approx({"at_random": -1, "fixed": -3}, abs=0.03)


def test_screening_is_compared_with_each_policy_and_its_certificate_still_holds():
    game = instances.checkpoint()
    solved = Run(read(game, compare=True)).finish()
    policies = [
        {"name": name, "value": pytest.approx(solve(game | {"policy": name})["value"])}
        for name in ("per_risk_level", "uniform")
    ]
    assert solved.result["comparisons"] == policies
    assert len({solved.result["value"], *(each["value"] for each in solved.result["comparisons"])}) == 3
    certificate = assemble(
        orjson.dumps({"game": game, "options": {"compare": True}}), solved.result, solved.plan, solved.witness
    )
    assert {outcome.status for outcome in verify(certificate)} == {"holds"}
    assert "comparisons" not in solve(game)


def test_a_kind_with_no_simpler_way_says_so():
    result = solve(instances.example("road-checks"), compare=True)
    assert (result["comparisons"], "no simpler way" in result["warnings"][-1]) == ([], True)
