import pytest

from app.games.base import MOST_COUNT
from tests.support import instances
from tests.support.revising import plan
from tests.support.solving import solve


def day(**more):
    """Four windows. Flight `a` comes in the first two, and `b` in the middle two."""
    arrivals = [{"a": {"x": 15}}, {"a": {"x": 10, "y": 3}, "b": {"y": 4}}, {"b": {"x": 1}, "a": {"x": 0}}, {}]
    return instances.two_windows() | {
        "targets": [{"id": "a", "loss": 10}, {"id": "b", "loss": 5}],
        "windows": [{"id": f"w{n}", "arrivals": each} for n, each in enumerate(arrivals)],
        **more,
    }


def of_windows(revised, field):
    return {window["id"]: window.get(field) for window in revised.game["windows"]}


def test_capacity_holds_from_the_first_window_left_up_to_and_including_the_last_named():
    closed = plan(day()).revised(from_window="w1", capacity={"perfect": 0}, until_window="w2")
    assert of_windows(closed, "capacity") == {"w1": {"perfect": 0}, "w2": {"perfect": 0}, "w3": None}
    reopened = closed.revised(from_window="w2", capacity={"perfect": 10})
    assert of_windows(reopened, "capacity") == {"w2": {"perfect": 10}, "w3": None}


def test_a_second_change_of_capacity_leaves_the_first_in_place_and_holds_to_the_end_of_the_day():
    game = day()
    game["resources"].append({"id": "dog", "capacity": 5})
    closed = plan(game).revised(capacity={"perfect": 0}, until_window="w1")
    both = [{"perfect": 0, "dog": 2}] * 2 + [{"dog": 2}] * 2
    assert list(of_windows(closed.revised(capacity={"dog": 2}), "capacity").values()) == both


def test_arrivals_are_scaled_and_rounded_and_cancelled_flights_go():
    revised = plan(day()).revised(arrivals_factor=1.26, remove_targets=["b"])
    assert list(of_windows(revised, "arrivals").values()) == [
        {"a": {"x": 19}},
        {"a": {"x": 13, "y": 4}},
        {"a": {"x": 0}},
        {},
    ]
    assert [target["id"] for target in revised.game["targets"]] == ["a"]


@pytest.mark.parametrize("factor", [0.6, 1.1, 1.5])
def test_small_counts_are_scaled_so_that_each_levels_people_are_right_in_the_day_and_in_each_window(factor):
    flights = {f"f{n}": {"x": 1, "y": 1 + n % 3} for n in range(25)}
    game = day(
        targets=[{"id": name, "loss": 1} for name in flights], windows=[{"id": w, "arrivals": flights} for w in "ab"]
    )
    windows = list(of_windows(plan(game).revised(arrivals_factor=factor), "arrivals").values())
    for level, people in (("x", 25), ("y", 49)):
        totals = [sum(levels[level] for levels in window.values()) for window in windows]
        assert sum(totals) == round(2 * people * factor)
        assert totals == pytest.approx([people * factor] * 2, abs=1)
        assert all(abs(each[name][level] - factor * flights[name][level]) <= 1 for each in windows for name in flights)


@pytest.mark.parametrize(
    ("ids", "minutes", "delay", "expected"),
    [
        ("2026-12-21T19:00 2026-12-22T02:00", None, 1, None),
        ("2026-12-21T19:00 2026-12-22T02:00 2026-12-22T03:00", None, 1, None),
        ("2026-12-21T19:00 2026-12-22T02:00 2026-12-22T03:00", None, 8, "2026-12-22T03:00"),
        ("2026-12-21T19:00 2026-12-21T21:00 2026-12-21T22:00 2026-12-21T23:00", 60, 2, "2026-12-21T21:00"),
        ("2026-11-01T01:00-04:00 2026-11-01T01:00-05:00 2026-11-01T02:00-05:00", None, 2, "2026-11-01T02:00-05:00"),
        ("19:00 20:00 02:00+1", None, 2, None),
        ("23:00 00:00 02:00", None, 3, "02:00"),
        ("06:00 08:00 10:00", None, 1, "08:00"),
        ("06:00 08:00", 120, 1, "08:00"),
        ("06:00 06:30 07:30", None, 3, "07:30"),
        ("2026-12-21T19:00 2026-12-21T18:00 2026-12-21T20:00", None, 1, "2026-12-21T20:00"),
        ("19:00-20:00 21:00-22:00 22:00-23:00", None, 1, None),
        ("19:00:00 21:00:00 22:00:00", None, 2, "21:00:00"),
        ("06:00 06:30 07:30", None, 2, None),
        ("morning 19:00 night", None, 2, "night"),
        ("2026-12-21T19:00 2026-12-21T18:00 2026-12-21T23:00", None, 4, "2026-12-21T23:00"),
        ("2026-12-21T19:00Z 2026-12-21T20:00+01:00 2026-12-21T23:00Z", None, 1, "2026-12-21T20:00+01:00"),
    ],
)
def test_a_delay_goes_by_the_clock_where_windows_are_named_by_their_start(ids, minutes, delay, expected):
    windows = [{"id": each, "arrivals": {} if place else {"a": {"x": 5}}} for place, each in enumerate(ids.split())]
    first = plan(day(windows=windows, **({"window_minutes": minutes} if minutes else {})))
    if expected is None:
        assert "no window starts" in first.faults(delay={"a": delay})["/delay/a"]
    else:
        moved = of_windows(first.revised(delay={"a": delay}), "arrivals")
        assert {window: people for window, people in moved.items() if people} == {expected: {"a": {"x": 5}}}


def test_windows_keep_their_length_when_earlier_ones_are_dropped():
    ids = ["06:00", "07:00", "09:00", "11:00", "13:00"]
    first = plan(day(windows=[{"id": each, "arrivals": {"a": {"x": 5}} if each == "09:00" else {}} for each in ids]))
    moved = first.revised(from_window="07:00").revised(delay={"a": 2})
    assert [window for window, people in of_windows(moved, "arrivals").items() if people] == ["11:00"]


@pytest.mark.parametrize("policy", ["per_target", "uniform"])
def test_nobody_is_sent_to_wait_at_a_resource_that_a_revision_closes_unless_no_other_team_is_allowed(policy):
    game = day(queue={"penalty": 1e-4}, policy=policy)
    game["targets"][1]["teams"] = [team["id"] for team in game["teams"] if "perfect" in team["resources"]]
    closed = plan(game).revised(capacity={"perfect": 0}, until_window="w1")
    result = solve(closed.game)
    loads = [window["resources"][0]["load"] for window in result["strategy"]["windows"]]
    assert (loads[:3], result["bound"]) == ([0, 4, 1], pytest.approx(result["value"], rel=1e-4))
    assert "avoid_closed" not in plan(game).revised(capacity={"perfect": 1}).game["queue"]


def test_a_delay_moves_only_those_who_are_still_to_come():
    assert of_windows(plan(day()).revised(from_window="w1", delay={"a": 2, "b": 1}), "arrivals") == {
        "w1": {},
        "w2": {"a": {"x": 0}, "b": {"y": 4}},
        "w3": {"a": {"x": 10, "y": 3}, "b": {"x": 1}},
    }
    assert "'w3'. The most is 1." in plan(day()).faults(delay={"a": 2, "b": 2})["/delay/b"]
    alone = plan(day(windows=[{"id": "06:00", "arrivals": {"a": {"x": 1}}}]))
    assert "The most is 0." in alone.faults(delay={"a": 1})["/delay/a"]
    assert "The most is 1." in plan(day()).faults(from_window="w2", delay={"b": 2})["/delay/b"]


def test_who_is_waiting_is_the_plans_own_queue_unless_it_is_given():
    game = day(queue={"penalty": 0.01, "waiting": {"perfect": 2}}, teams=[{"id": "all", "resources": ["perfect"]}])
    queued = plan(game, solve(game))
    waiting = [
        queued.revised(**changes).game["queue"]["waiting"]
        for changes in (
            {"arrivals_factor": 2},
            {"from_window": "w1"},
            {"from_window": "w2"},
            {"from_window": "w2", "waiting": {"perfect": 0}},
            {"waiting": {"perfect": 40}},
        )
    ]
    assert waiting == [{"perfect": 2}, {"perfect": 7}, {"perfect": 14}, {}, {"perfect": 40}]


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"what_if": True},
        {"options": {"seed": 1}},
        {"options": {"gap": 0.01}, "what_if": True},
        {"from_window": "w0", "remove_targets": [], "delay": {"a": 0}},
        {"capacity": {"perfect": 10.0}, "until_window": "w1"},
        {"arrivals_factor": 1.01},
        {"waiting": {"perfect": 0}},
    ],
    ids=str,
)
@pytest.mark.parametrize("more", [{}, {"queue": {"penalty": 1}}], ids=["", "queue"])
def test_what_changes_nothing_is_refused(changes, more):
    assert "changes nothing" in plan(day(**more), gap=0.01).faults(**changes)[""]


def test_options_are_laid_over_the_jobs_own_and_its_seed_is_not_passed_on():
    first = plan(day(), gap=0.01, time_limit=5, seed=7)
    first.request["about"] = {"title": "Ayton"}
    revised = first.revised(options={"time_limit": 9}, what_if=True)
    assert revised.request == first.request | {"options": {"gap": 0.01, "time_limit": 9}}


def test_every_fault_is_listed_with_its_place_and_the_nearest_name():
    found = plan(day()).faults(
        from_window="w11",
        capacity={"perfekt": 1, "perfect": -1},
        remove_targets=["a", "bb", "a"],
        delay={"aa": 1},
        waiting={"perfect": 3},
        arrivals_facter=2,
        counts={},
        options={"gap": 2, "algorithm": "mgaa"},
    )
    expected = {
        "/from_window": "'w1'",
        "/capacity/perfekt": "'perfect'",
        "/capacity/perfect": "greater than or equal to 0",
        "/remove_targets/1": "'b'",
        "/remove_targets/2": "twice",
        "/delay/aa": "'a'",
        "/waiting": "no `queue`",
        "/arrivals_facter": "'arrivals_factor'",
        "/counts": "kind 'screening'",
        "/options/gap": "less than or equal to 1",
        "/options/algorithm": "'mga'",
    }
    assert {pointer: words for pointer, words in expected.items() if words not in found.get(pointer, "")} == {}
    assert found.keys() == expected.keys()


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"from_window": "w2", "until_window": "w1", "capacity": {"perfect": 1}}, "/until_window"),
        ({"from_window": "w1", "until_window": "w2"}, "/until_window"),
        ({"until_window": "w9", "capacity": {"perfect": 1}}, "/until_window"),
        ({"remove_targets": ["a", "b"]}, "/remove_targets"),
        ({"remove_targets": ["a"], "delay": {"a": 1}}, "/delay/a"),
        ({"arrivals_factor": 1e8}, "/arrivals_factor"),
    ],
    ids=str,
)
def test_changes_that_cannot_be_made_are_refused_at_their_place(changes, pointer):
    assert list(plan(day()).faults(**changes)) == [pointer]


def test_arrivals_may_be_scaled_up_to_the_largest_count():
    game = day(windows=[{"id": "w", "arrivals": {"a": {"x": 1000}}}])
    assert of_windows(plan(game).revised(arrivals_factor=MOST_COUNT / 1000), "arrivals")["w"]["a"]["x"] == MOST_COUNT


def test_other_kinds_take_only_options_and_only_in_a_what_if():
    guards = plan(instances.example("canine-units"))
    assert guards.revised(options={"gap": 0.1}, what_if=True).game == guards.game
    assert list(guards.faults(options={"gap": 0.1})) == [""]
    assert list(guards.faults(remove_targets=["a"])) == ["/remove_targets"]
