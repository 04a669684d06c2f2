"""`watchbill draw`, as cron runs it."""

import json
import socket
import stat
import subprocess
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime

import pytest

from app.base.zones import ZoneInfo
from testbed.service import COMMAND, environment
from tests.support import instances
from tests.support.clocks import zone_at
from tests.support.command import run
from watchbill import Problem
from watchbill.cli.windows import local_zone, running_window

pytestmark = pytest.mark.slow


@pytest.fixture
def plan(tmp_path):
    (path := tmp_path / "plan.json").write_text("the last good plan")
    path.chmod(0o644)
    return path


def draw(url, job_id, name, plan, *flags, **variables):
    command = [*COMMAND, "draw", job_id, name, "--url", url, "--output", str(plan), *flags]
    return subprocess.run(command, env=environment() | variables, capture_output=True, text=True, timeout=90)


def assert_failed(done, plan, code, words):
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (code, "", 1), done.stderr
    assert words in done.stderr
    assert (plan.read_text(), list(plan.parent.iterdir())) == ("the last good plan", [plan])


@contextmanager
def impostor(*pieces):
    """A loopback address that answers one call with these bytes, a tenth of a second apart."""

    def answer():
        with suppress(OSError), listener.accept()[0] as caller:
            caller.recv(65536)
            for piece in pieces:
                caller.sendall(piece)
                time.sleep(0.1)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=answer, daemon=True).start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}"


def test_the_service_may_be_named_by_the_environment(service):
    job_id = service.solve(instances.checkpoint())["id"]
    done = run("draw", job_id, "monday", url=service.url)
    assert json.loads(done.stdout) == service.http.get(f"/v1/jobs/{job_id}/deployments/monday").json()


def test_it_follows_a_superseded_job_and_picks_the_window_by_the_local_clock(service, plan):
    first = service.solve(instances.checkpoint())["id"]
    second = service.http.post(f"/v1/jobs/{first}/revisions?wait=60", json={"capacity": {"ait": 0}}).json()["id"]
    done = draw(service.url, first, "seven", plan, "--window", "now", TZ=zone_at(7, 20))
    assert (done.returncode, done.stdout, done.stderr, stat.S_IMODE(plan.stat().st_mode)) == (0, "", "", 0o600)
    assert json.loads(plan.read_text()) == service.http.get(f"/v1/jobs/{second}/deployments/seven").json()
    assert [window["id"] for window in json.loads(plan.read_text())["windows"]] == ["07:00"]
    assert "scanner" not in plan.read_text()
    assert draw(service.url, first, "seven", plan, "--window", "07:00", "--csv").returncode == 0
    assert plan.read_bytes() == service.http.get(f"/v1/jobs/{second}/deployments/seven?format=csv").content


@pytest.mark.parametrize(
    ("ids", "minutes", "expected"),
    [(("05:00", "06:00", "09:00"), 180, "06:00"), (("07:00", "now"), 60, "now")],
    ids=["a window is as long as the game says", "a window of that name comes first"],
)
def test_which_window_now_is(service, plan, ids, minutes, expected):
    game = instances.two_windows() | {"window_minutes": minutes}
    game["windows"] = [game["windows"][0] | {"id": name} for name in ids]
    done = draw(service.url, service.solve(game)["id"], "a", plan, "--window", "now", TZ=zone_at(7, 20))
    assert done.returncode == 0, done.stderr
    assert [window["id"] for window in json.loads(plan.read_text())["windows"]] == [expected]


def test_the_hours_name_gets_a_new_sheet_once_its_lane_has_closed(service, plan):
    first = service.solve(instances.checkpoint())["id"]
    assert draw(service.url, first, "six", plan, "--window", "06:00", "--csv").returncode == 0
    assert "scanner" in plan.read_text()
    second = service.http.post(f"/v1/jobs/{first}/revisions?wait=60", json={"capacity": {"ait": 0}}).json()["id"]
    assert draw(service.url, first, "six", plan, "--window", "06:00", "--csv").returncode == 0
    assert ("scanner" in plan.read_text(), second in plan.read_text()) == (False, True)


def test_another_days_plan_and_a_mistyped_zone_leave_the_old_file(service, plan):
    request = {"game": instances.checkpoint(), "about": {"title": "Departures from EWR, 2013-11-27"}}
    job_id = service.http.post("/v1/jobs?wait=60", json=request).json()["id"]
    for zone, code, words in ((zone_at(6, 10), 3, "is for 2013-11-27"), ("America/New_Yrok", 2, "no time zone")):
        assert_failed(draw(service.url, job_id, "a", plan, "--window", "now", TZ=zone), plan, code, words)


def test_the_outline_has_the_time_of_the_chains_first_revision(service):
    jobs = [service.solve(instances.checkpoint())]
    for ait in (9, 8):
        jobs.append(
            service.http.post(f"/v1/jobs/{jobs[-1]['id']}/revisions?wait=60", json={"capacity": {"ait": ait}}).json()
        )
    outline = service.http.get(f"/v1/jobs/{jobs[0]['id']}/current?outline=true").json()["outline"]
    assert outline["first_revised_at"] == jobs[1]["created_at"]


def test_a_stopped_service_leaves_the_old_file(plan):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        done = draw(f"http://127.0.0.1:{closed.getsockname()[1]}", "0" * 32, "a", plan, "--timeout", "3")
    assert_failed(done, plan, 6, "cannot be reached")


def test_a_slow_service_leaves_the_old_file(plan):
    with impostor(b"HTTP/1.1 200 OK\r\nContent-Length: 9999\r\n\r\n", *[b" "] * 900) as url:
        assert_failed(draw(url, "0" * 32, "a", plan, "--timeout", "1"), plan, 6, "within 1 s")


@pytest.mark.parametrize("media_type", [b"text/html", b"application/json"])
def test_another_servers_answer_is_no_plan(plan, media_type):
    with impostor(b"HTTP/1.1 200 OK\r\nContent-Type: %b\r\nContent-Length: 2\r\n\r\n{}" % media_type) as url:
        assert_failed(draw(url, "0" * 32, "a", plan), plan, 6, "not as Watchbill does")


def test_a_revision_that_is_still_being_solved_is_waited_for_and_the_old_plan_is_not_drawn_from(service, plan):
    first = service.solve(game := instances.endless(), time_limit=0.3)["id"]
    changes = {"remove_targets": [game["targets"][0]["id"]], "options": {"gap": 0, "time_limit": 60}}
    job_id = service.http.post(f"/v1/jobs/{first}/revisions", json=changes).json()["id"]
    assert_failed(draw(service.url, job_id, "a", plan, "--timeout", "2"), plan, 5, "still")
    threading.Timer(1, service.http.post, [f"/v1/jobs/{job_id}/cancel"]).start()
    assert draw(service.url, job_id, "a", plan).returncode == 0
    assert [each["job_id"] for each in service.http.get(f"/v1/jobs/{first}/deployments").json()["items"]] == [job_id]


@pytest.mark.parametrize(
    ("windows", "minutes", "clock", "expected"),
    [
        ("06:00 07:00", None, "06:00", "06:00"),
        ("06:00 07:00", None, "07:59", "07:00"),
        ("06:00 07:00", None, "08:00", None),
        ("06:00 07:00", None, "05:59", None),
        ("06:00 06:30", None, "07:10", None),
        ("06:00 06:30", 60, "06:40", "06:30"),
        ("6:00 8:00", None, "09:30", None),
        ("4:00 6:00 8:00", None, "09:30", "8:00"),
        ("23:00 00:00 01:00", None, "01:30", "01:00"),
        ("06:00 07:00 16:00", None, "12:00", None),
        ("06:00", 15, "06:20", None),
        ("23:00-1 00:00 23:00 00:00+1", 60, "23:10", "23:00"),
        ("23:00-1 00:00 23:00 00:00+1", 60, "00:10", "00:00"),
        ("23:00-1 00:00", 60, "23:10", "23:00-1"),
        ("23:00 00:00+1", 60, "00:10", "00:00+1"),
        ("2026-12-20T06:00 2026-12-21T06:00 2026-12-22T06:00", 60, "06:10", "2026-12-21T06:00"),
        ("2026-12-20T06:00", 60, "06:10", None),
        ("early late", None, "06:00", None),
        ("", None, "06:00", None),
    ],
)
def test_the_window_of_a_moment(windows, minutes, clock, expected):
    assert window_at(clock, windows, minutes) == expected


def test_a_night_that_passes_midnight_is_for_the_date_on_which_it_begins():
    assert [window_at("00:10", "23:00 00:00", 60, f"Night 2026-12-{day}") for day in (20, 21)] == ["00:00", None]


def window_at(clock, windows, minutes=60, title=None, revised_at=None, zone=UTC):
    """On 21 December 2026. None if it is refused."""
    outline = {"windows": windows.split(), "window_minutes": minutes, "first_revised_at": revised_at}
    now = datetime.fromisoformat(f"2026-12-21T{clock}").replace(tzinfo=zone)
    with suppress(Problem):
        return running_window({"outline": outline, "about": title and {"title": title}}, now, zone)
    return None


@pytest.mark.parametrize(
    ("title", "revised_at", "clock", "expected"),
    [
        ("EWR, 2026-12-21", None, "00:10", "00:00"),
        ("EWR, 2026-12-20", None, "00:10", "00:00+1"),
        ("EWR, 2026-12-20", None, "06:10", None),
        ("EWR, 2026-12-22", None, "06:10", None),
        ("EWR, 2026-12-22", None, "23:10", "23:00-1"),
        ("EWR, 2026-12-21", None, "23:10", None),
        ("For 2026-12-21: EWR, 2013-11-27", None, "06:10", "06:00"),
        ("EWR, 2026-12-21", "2026-12-20T20:00Z", "06:10", "06:00"),
        ("EWR", "2026-12-21T05:01Z", "06:10", "06:00"),
        ("EWR", "2026-12-21T04:59Z", "06:10", None),
        (None, "2026-12-21T04:59Z", "00:10", "00:00+1"),
    ],
)
def test_a_plan_is_for_the_date_in_its_title_or_else_for_the_local_day_of_its_revision(
    title, revised_at, clock, expected
):
    windows, zone = "23:00-1 00:00 06:00 00:00+1", ZoneInfo("America/New_York")
    assert window_at(clock, windows, 60, title, revised_at, zone) == expected


@pytest.mark.parametrize(
    "setting", ["America/New_Yrok", "EDT", "New York", "", "/no/such/file", __file__, "../UTC", "Etc/GMT+55"]
)
def test_a_tz_that_is_no_zone_is_refused(monkeypatch, setting):
    monkeypatch.setenv("TZ", setting)
    with pytest.raises(ValueError, match="no time zone"):
        local_zone()


@pytest.mark.parametrize(
    ("setting", "zone"),
    [("UTC", "UTC"), (":Asia/Tokyo", "Asia/Tokyo"), ("CET-1CEST,M3.5.0,M10.5.0/3", "None"), ("<+0330>-3:30", "None")],
)
def test_a_tz_may_be_a_name_or_a_rule(monkeypatch, setting, zone):
    monkeypatch.setenv("TZ", setting)
    assert str(local_zone()) == zone
