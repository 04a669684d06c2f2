"""A roster as a marshal reads it, on the page and in the sheet."""

import csv

from tests.support import instances
from tests.support.pages import report
from tests.support.solving import faults, solve

LEGS = {"a": "X1 AAA 07:05 to BBB 08:00", "b": "X2 BBB 09:00 to AAA 09:50", "c": "=<b>X3</b>"}
GAME = {
    "kind": "schedules",
    "targets": [*({"id": name, "loss": 1, "label": label} for name, label in LEGS.items()), {"id": "d", "loss": 1}],
    "schedules": [
        {"id": "late", "targets": ["c", "d"], "start": "14:00"},
        {"id": "early", "targets": ["a", "b"], "start": "07:05", "label": "AAA-BBB-AAA"},
    ],
    "resources": [{"id": "AAA", "count": 2}],
}


def sheet(service, game):
    """Its rows, without their last column, which must name the job."""
    path = f"/v1/jobs/{(job_id := service.solve(game)['id'])}/deployments/today"
    service.http.put(path).raise_for_status()
    rows = list(csv.reader(service.http.get(path, params={"format": "csv"}).content.decode("utf-8-sig").splitlines()))
    assert [row.pop() for row in rows] == ["job_id", *[job_id] * (len(rows) - 1)]
    return rows


def test_the_page_lists_tours_by_their_start_with_a_line_for_each_leg():
    assert report(GAME, solve(GAME)).tables["AAA"] == [
        ["Start", "Schedule", "Legs"],
        ["07:05", "AAA-BBB-AAA\nearly", f"{LEGS['a']}\n{LEGS['b']}"],
        ["14:00", "late", "=<b>X3</b>\nd"],
    ]


def test_the_sheet_adds_columns_after_its_own_and_only_where_there_is_something_to_put_in_them(service):
    assert sheet(service, GAME) == [
        ["resource", "schedule", "start", "label", "legs"],
        ["AAA", "late", "14:00", "", "'=<b>X3</b>; d"],
        ["AAA", "early", "07:05", "AAA-BBB-AAA", f"{LEGS['a']}; {LEGS['b']}"],
    ]
    assert sheet(service, instances.odd_cycle())[0] == ["resource", "schedule"]


def test_a_label_shows_in_other_kinds_too(service):
    guards = {"kind": "targets", "resource_count": 4, "targets": GAME["targets"]}
    assert sheet(service, guards)[::4] == [["post", "label"], ["d", ""]]
    assert report(guards, solve(guards)).tables["Posts"][1] == [LEGS["a"]]
    day = instances.two_windows()
    day["targets"][0]["label"] = "The ferry"
    assert {row[-1] for row in sheet(service, day)} == {"label", "The ferry"}
    assert report(day, solve(day)).tables["early"][1][0] == "The ferry"


def test_a_start_that_is_no_time_of_day_is_refused():
    for start in ("7:05", "24:00", "07:60", "07:05\n", "٠٧:٠٥"):
        game = GAME | {"schedules": [GAME["schedules"][0] | {"start": start}]}
        assert "HH:MM" in faults(game)["/game/schedules/0/start"]


def test_a_plan_whose_fixed_tours_leave_a_target_bare_leads_with_that_loss():
    game = GAME | {"resources": [{"id": "AAA", "count": 1, "fixed": ["early"]}]}
    assert (result := solve(game))["coverable"]["value"] == 0
    assert report(game, result).answers["Worst case"][0] == "Expected loss 1"


def test_a_sheet_with_kept_tours_does_not_have_them_handed_out_anew():
    kept = GAME | {"resources": [{"id": "AAA", "count": 2, "fixed": ["early"]}]}
    said = [report(game, solve(game)).root.text for game in (GAME, kept)]
    assert ["already has one of these schedules keeps it" in text for text in said] == [False, True]
