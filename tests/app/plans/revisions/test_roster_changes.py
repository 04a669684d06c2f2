import random
from itertools import combinations, product

import orjson
import pytest

from app.plans.revisions.kept import Kept
from tests.support.revising import plan
from tests.support.solving import solve

TOURS = {"early": "ab", "noon": "cd", "late": "ef", "dawn": "g", "dusk": "h", "link": "eh"}
STARTS = {"early": "06:00", "noon": "12:00", "late": "18:00", "dawn": "05:00", "dusk": "19:00"}


def base(floors=(), **resource):
    """Targets are worth more the earlier their letter. The roster `friday` leaves `g` and `h` bare."""
    targets = [
        {"id": name, "loss": 9 - n, "min_coverage": dict(floors).get(name, 0)} for n, name in enumerate("abcdefgh")
    ]
    game = {
        "kind": "schedules",
        "targets": targets,
        "schedules": [{"id": name, "targets": list(legs), "start": STARTS.get(name)} for name, legs in TOURS.items()],
        "resources": [{"id": "base", "count": 3, **resource}],
    }
    return plan(game).drew("friday", {"base": ["early", "noon", "late"]})


def fixed(revised):
    return set(revised.game["resources"][0].get("fixed") or ())


def tours(revised):
    return [each["id"] for each in revised.game["schedules"]]


def test_a_cancelled_flight_takes_its_tours_with_it():
    revised = base(schedules=list(TOURS), fixed=["late"]).revised(remove_targets=["e"], remove_schedules=["dawn"])
    assert tours(revised) == revised.game["resources"][0]["schedules"] == ["early", "noon", "dusk"]
    assert (fixed(revised), len(revised.game["targets"]), revised.kept) == (set(), 7, None)


def test_a_sick_marshals_tour_goes_and_all_others_stay():
    revised = base().revised(keep="friday", counts={"base": 2}, remove_schedules=["early"])
    assert fixed(revised) == {"noon", "late"}
    assert "attacker knows" in revised.warnings[0]
    assert "as secret as a roster" in revised.warnings[0]
    assert (revised.notices[1].code, revised.notices[1].ids) == ("tours_removed", ["early"])


def count(revised):
    return revised.game["resources"][0]["count"]


@pytest.mark.parametrize(
    ("changes", "units", "away"),
    [
        ({"remove_targets": ["d"]}, 2, ["noon"]),
        ({"remove_targets": ["b", "d"]}, 1, ["early", "noon"]),
        ({"remove_schedules": ["noon"]}, 2, ["noon"]),
        ({"remove_targets": ["d"], "counts": {"base": 2}}, 2, []),
        ({"remove_targets": ["d"], "counts": {"base": 4}}, 3, ["noon"]),
        ({"remove_targets": ["d"], "counts": {"base": 2}, "remove_schedules": ["late"]}, 1, ["noon"]),
        ({"remove_targets": ["b"], "counts": {"base": 2}, "remove_schedules": ["noon"]}, 1, ["early"]),
        ({"remove_targets": ["f"]}, 3, []),
    ],
    ids=["home", "two", "called off", "count lowered", "count raised", "another is sick", "sick away", "not begun"],
)
@pytest.mark.parametrize("kept_before", [False, True])
def test_a_unit_whose_tour_has_begun_is_not_free(changes, units, away, kept_before):
    first = base().revised(keep="friday") if kept_before else base()
    revised = first.revised(keep="friday", now="12:30", **changes)
    assert count(revised) == units
    told = [text.split(" is taken")[0] for text in revised.warnings if "away from base" in text]
    assert told == [f"Whoever was on {', '.join(map(repr, away))}"] * bool(away)


@pytest.mark.parametrize(
    ("changes", "units"),
    [
        ({"remove_targets": ["f"]}, 2),
        ({"remove_targets": ["e"]}, 3),
        ({"remove_targets": ["f"], "remove_schedules": ["late"]}, 3),
    ],
    ids=["flight home", "flight out", "called off"],
)
def test_with_no_time_given_a_unit_that_loses_its_flight_home_may_have_left(changes, units):
    assert count(base().revised(keep="friday", **changes)) == units
    assert count(base().revised(keep="friday", now="07:00").revised(**changes)) == units


def test_a_unit_stays_away_through_later_revisions_and_counts_include_it():
    stranded = base().revised(keep="friday", now="12:30", remove_targets=["d"])
    for keep in ({}, {"keep": "friday"}):
        assert count(stranded.revised(remove_schedules=["dusk"], **keep).revised(remove_schedules=["link"])) == 2
        assert count(stranded.revised(counts={"base": 2}, remove_schedules=["late"], **keep)) == 1
        assert count(stranded.revised(remove_targets=["b"], **keep)) == 1
    assert "includes 1 away" in stranded.faults(counts={"base": 2})["/counts/base"]
    assert "changes nothing" in stranded.faults(counts={"base": 3})[""]


def test_a_time_after_midnight_does_not_undo_what_had_begun():
    assert (
        count(base().revised(keep="friday", now="23:00").revised(keep="friday", now="00:30", remove_targets=["f"])) == 2
    )


def test_a_flight_that_was_cancelled_before_the_roster_was_kept_strands_its_unit_too():
    assert count(base().revised(remove_targets=["d"]).revised(keep="friday", now="12:30")) == 2


@pytest.mark.parametrize("now", [{}, {"now": "07:00"}])
def test_a_lower_count_asks_whose_tour_goes_unless_all_do(now):
    for changes in ({"counts": {"base": 2}}, {"counts": {"base": 1}, "remove_schedules": ["late"]}):
        assert "Say whose tour" in base().faults(keep="friday", **changes, **now)["/counts/base"]
        assert "'early', 'noon'" in base().revised(keep="friday", **now).faults(**changes)["/counts/base"]
    assert "Only 1 of its 2" in base(fixed=["late"]).faults(keep="friday", counts={"base": 2}, **now)["/counts/base"]
    assert fixed(base().revised(keep="friday", counts={"base": 0})) == set()


@pytest.mark.parametrize("floor", [1, 0.5])
@pytest.mark.parametrize("changes", [{"remove_targets": ["b"]}, {"remove_schedules": ["early"], "counts": {"base": 2}}])
def test_a_floor_on_a_flight_that_has_flown_is_lifted_and_others_hold(floor, changes):
    revised = base({"a": floor, "c": 1, "e": 1}).revised(keep="friday", now="12:30", **changes)
    assert [text for text in revised.warnings if "lifted" in text] == [
        "The `min_coverage` of 'a' is lifted, since every tour that could meet it has begun."
    ]
    for game in (revised.game, revised.revised(remove_schedules=["dusk"]).game):
        assert [each["id"] for each in game["targets"] if each["min_coverage"]] == ["c", "e"]
        assert solve(game)["strategy"]["coverage"]["e"] == 1


def test_a_floor_that_is_set_now_or_that_a_later_tour_can_meet_is_not_lifted():
    def floor(revised, target):
        return next(each["min_coverage"] for each in revised.game["targets"] if each["id"] == target)

    assert floor(base().revised(keep="friday", now="12:30", min_coverage={"g": 1}), "g") == 1
    assert floor(base({"c": 1}).revised(keep="friday", now="07:00", remove_schedules=["noon"]), "c") == 1
    assert floor(base({"h": 1}).revised(keep="friday", now="19:30"), "h") == 1


def test_a_floor_forces_out_the_tour_with_least_at_stake():
    revised = base().revised(keep="friday", min_coverage={"g": 1})
    assert fixed(revised) == {"early", "noon"}
    assert "force out 1 of its schedules: 'late'" in revised.warnings[1]
    assert (revised.notices[1].code, revised.notices[1].ids) == ("tours_forced_out", ["late"])


def test_one_tour_can_give_way_to_a_lower_count_and_a_floor_at_once():
    revised = base().revised(keep="friday", min_coverage={"h": 1, "e": 1}, remove_schedules=["dusk"])
    assert fixed(revised) == {"early", "noon"}
    assert solve(revised.game)["strategy"]["coverage"]["h"] == 1


def test_two_floors_of_a_half_share_one_freed_unit():
    revised = base().revised(keep="friday", min_coverage={"g": 0.5, "h": 0.5})
    assert fixed(revised) == {"early", "noon"}


def test_a_floor_that_the_draw_was_made_under_moves_nobody():
    first = base({"g": 0.3, "a": 0.5})
    revised = first.revised(keep="friday")
    assert fixed(revised) == {"early", "noon", "late"}
    assert [each["min_coverage"] for each in revised.game["targets"]] == [0.5, 0, 0, 0, 0, 0, 0, 0]
    assert (revised.notices[1].code, revised.notices[1].ids) == ("floors_lifted_missed", ["g"])
    assert len(fixed(first.revised(keep="friday", min_coverage={"g": 0.3}))) == 2
    assert len(fixed(first.revised(min_coverage={"g": 0.4}).revised(keep="friday"))) == 2, "it rose after the draw"


def test_such_a_floor_is_lifted_only_for_as_long_as_no_free_unit_can_meet_it():
    def floor(revised):
        return revised.game["targets"][6]["min_coverage"], any("is lifted" in each for each in revised.warnings)

    full = base({"g": 0.3}).revised(keep="friday")
    assert floor(base({"g": 0.3}).revised(keep="friday", remove_schedules=["noon"])) == (0.3, False)
    assert floor(full.revised(remove_schedules=["dusk"])) == (0, True)
    assert floor(full.revised(counts={"base": 4})) == (0.3, False)
    assert floor(full.revised(min_coverage={"g": 0.3})) == (0.3, False)
    again = full.drew("again", {"base": ["early", "noon", "late"]}).revised(keep="again", remove_schedules=["dusk"])
    assert (floor(again), len(fixed(again))) == ((0, True), 3)


def test_kept_tours_take_the_place_of_those_kept_before_and_never_of_posted_ones():
    first = base(fixed=["early"]).revised(keep="friday").drew("saturday", {"base": ["early", "dawn", "dusk"]})
    assert fixed(first.revised(keep="saturday")) == {"early", "dawn", "dusk"}
    assert fixed(first.revised(counts={"base": 4})) == {"early", "noon", "late"}
    assert fixed(first.revised(counts={"base": 1}).revised(counts={"base": 3})) == {"early"}
    assert "are `fixed`" in first.faults(counts={"base": 0})["/counts/base"]


def test_nobody_is_put_on_a_tour_that_has_begun_or_forced_off_one():
    game = base().game
    game["targets"][0]["loss"] = game["targets"][1]["loss"] = 1
    first = plan(game).drew("friday", {"base": ["early", "noon", "late"]})
    revised = first.revised(keep="friday", now="12:00", min_coverage={"h": 1}, remove_schedules=["link"])
    assert (fixed(revised), tours(revised)) == ({"early", "noon"}, ["early", "noon", "late", "dusk"])
    for keep in ({}, {"keep": "friday"}):  # A later revision still knows the time.
        assert "began before `now`" in revised.faults(counts={"base": 0}, **keep)["/counts/base"]
    assert "began before `now`" in first.faults(keep="friday", now="12:01", counts={"base": 1})["/counts/base"]
    one_left = first.revised(keep="friday", now="12:01", counts={"base": 1}, remove_schedules=["noon", "late"])
    assert fixed(one_left) == {"early"}


def test_where_overlap_is_allowed_nobody_joins_a_tour_that_has_begun():
    game = base().game | {"overlap": "allowed", "resources": [{"id": "base", "count": 1}, {"id": "other", "count": 9}]}
    revised = plan(game).drew("friday", {"base": ["early"], "other": []}).revised(keep="friday", now="13:00")
    assert revised.game["resources"][1]["schedules"] == ["late", "dusk", "link"]


def two_bases(overlap=None, **second):
    """No target has a `min_coverage`, and the game has no `overlap` unless one is given."""
    game = base().game | {"resources": [{"id": "base", "count": 1}, {"id": "other", "count": 2, **second}]}
    game["targets"] = [{"id": each["id"], "loss": each["loss"]} for each in game["targets"]]
    return plan(game | ({"overlap": overlap} if overlap else {}))


def test_tours_that_have_begun_stay_with_their_own_base_whether_they_were_kept_or_posted_as_fixed():
    first = two_bases(fixed=["dawn"]).drew("friday", {"base": ["early"], "other": ["dawn", "noon"]})
    revised = first.revised(keep="friday", now="13:00")
    assert tours(revised) == list(TOURS)
    assert revised.game["resources"] == [
        {"id": "base", "count": 1, "fixed": ["early"]},
        {"id": "other", "count": 2, "fixed": ["dawn", "noon"]},
    ]


def test_a_base_that_is_kept_off_a_tour_gains_no_other_and_does_not_get_it_back_with_another_roster():
    first = two_bases("allowed", schedules=["early", "late"])
    first.drew("friday", {"base": ["early"]}).drew("swapped", {"base": ["noon"], "other": ["early", "late"]})
    revised = first.revised(keep="friday", now="07:00")
    assert revised.game["resources"][1] == {"id": "other", "count": 2, "schedules": ["late"]}
    assert revised.revised(remove_schedules=["dusk"]).game["resources"][1] == revised.game["resources"][1]
    assert revised.revised(keep="swapped").game["resources"][1]["fixed"] == ["late"]


def test_a_floor_that_a_fixed_tour_meets_forces_nothing_out():
    first = two_bases(fixed=["dawn"]).drew("friday", {"base": ["early"], "other": ["dawn", "late"]})
    revised = first.revised(keep="friday", min_coverage={"g": 1})
    assert [each["fixed"] for each in revised.game["resources"]] == [["early"], ["dawn", "late"]]


def test_a_target_with_no_floor_has_a_floor_of_0():
    first = two_bases().drew("friday", {"base": ["early"], "other": ["noon", "late"]})
    assert "changes nothing" in first.faults(min_coverage=dict.fromkeys("abcdefgh", 0))[""]
    revised = first.revised(min_coverage={"g": 0.5}).revised(keep="friday")
    assert [each["fixed"] for each in revised.game["resources"]] == [["early"], ["noon"]]
    assert revised.warnings[0].startswith("2 of the schedules of 'friday' are kept")
    assert "of 'friday' are kept" in revised.revised(remove_schedules=["dusk"]).warnings[0]


@pytest.mark.parametrize(("other", "now", "warned"), [(["late"], "07:00", 1), ([], "07:00", 0), (["late"], None, 0)])
def test_one_time_for_two_bases_is_warned_of(other, now, warned):
    revised = two_bases().drew("friday", {"base": ["early"], "other": other}).revised(keep="friday", now=now)
    assert sum("at every base" in text for text in revised.warnings) == warned


def test_what_formats_3_and_4_kept_is_read():
    kept = {"name": "friday", "now": None, "started": {}, "movable": {"base": ["late"]}, "removed": [], "missed": {}}
    assert Kept.read(orjson.dumps(kept | {"inherited": True})) == Kept(**kept)


def test_keeping_the_same_again_changes_nothing():
    kept = base().revised(keep="friday", counts={"base": 2}, remove_schedules=["late"], now="07:00")
    kept.drew("again", {"base": ["noon", "early"]})
    for changes in ({"keep": "friday"}, {"keep": "again", "now": "08:00"}, {"counts": {"base": 2}}):
        assert "changes nothing" in kept.faults(**changes)[""]
    assert "changes nothing" in base({"a": 1}).faults(min_coverage={"a": 1, "b": 0}, remove_schedules=[])[""]


def test_faults_name_their_place_and_the_nearest_name():
    found = base().faults(keep="fryday", counts={"bass": 1}, remove_schedules=["erly"], min_coverage={"a": 2}, now="7")
    assert found.keys() == {"/keep", "/counts/bass", "/remove_schedules/0", "/min_coverage/a", "/now"}
    assert ["'friday'" in found["/keep"], "'early'" in found["/remove_schedules/0"]] == [True, True]
    unknown = base().faults(min_coverage={"z": 1}, remove_targets=["y"])
    assert unknown.keys() == {"/min_coverage/z", "/remove_targets/0"}
    assert "needs `keep`" in base().faults(now="07:00")["/now"]
    assert list(base().faults(remove_targets=["a"], min_coverage={"a": 1})) == ["/min_coverage/a"]
    timeless = base().revised(remove_schedules=list(STARTS))
    assert "No schedule" in timeless.faults(keep="friday", now="07:00")["/now"]


def deployments(game, counts):
    legs = {each["id"]: each["targets"] for each in game["schedules"]}
    own = [
        [
            [(each["id"], name) for name in some]
            for n in range(counts[each["id"]] + 1)
            for some in combinations(each["schedules"], n)
        ]
        for each in game["resources"]
    ]
    for parts in product(*own):
        taken = {pair for part in parts for pair in part}
        covered = [target for _, name in taken for target in legs[name]]
        if game["overlap"] == "allowed" or len(covered) == len(set(covered)):
            yield taken, set(covered)


@pytest.mark.parametrize("seed", range(60))
def test_the_fewest_are_forced_out_as_enumeration_finds(seed):
    rng, targets = random.Random(seed), list("abcdefgh")
    names = [f"s{n}" for n in range(9)]
    game = {
        "kind": "schedules",
        "overlap": rng.choice(["forbidden", "forbidden", "allowed"]),
        "targets": [{"id": name, "loss": rng.randint(1, 9)} for name in targets],
        "schedules": [{"id": name, "targets": rng.sample(targets, rng.randint(1, 2))} for name in names],
        "resources": [{"id": name, "count": 2, "schedules": rng.sample(names, 6)} for name in "PQ"],
    }
    roster = max(
        (taken for taken, _ in deployments(game, {"P": 2, "Q": 2})), key=lambda each: (len(each), rng.random())
    )
    counts, needed = {"P": rng.choice([0, 2, 2]), "Q": rng.randint(2, 3)}, rng.sample(targets, rng.randint(1, 3))
    first = plan(game).drew("friday", {base: [name for own, name in roster if own == base] for base in "PQ"})
    revised = first.revised(keep="friday", counts=counts, min_coverage=dict.fromkeys(needed, 1))
    kept = {(each["id"], name) for each in revised.game["resources"] for name in each.get("fixed", ())}
    legal = [taken for taken, covered in deployments(game, counts) if covered >= set(needed)]
    assert len(kept) == max((len(taken & roster) for taken in legal), default=0)
    assert not legal or any(kept <= taken & roster for taken in legal)
