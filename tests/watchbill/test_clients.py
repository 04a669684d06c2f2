"""The Python client, the local solve and the command line."""

import json
import os
import pty
import signal
import subprocess
import sys

import pytest

import watchbill
from testbed.service import COMMAND, environment
from tests.support import instances
from tests.support.command import run
from watchbill import Client, Problem, solve, types


def test_the_public_names_are_few():
    assert watchbill.__all__ == ["Client", "Problem", "Site", "__version__", "solve"]
    assert types.__all__ == [
        "Audit",
        "Certificate",
        "ChangesMade",
        "DaySensitivity",
        "Deployment",
        "Event",
        "FlightsLoaded",
        "Job",
        "ListedFlight",
        "ListedLeg",
        "MarshalSiteChange",
        "MarshalSiteDetails",
        "NamedDeployment",
        "NamedPassenger",
        "Outline",
        "Passenger",
        "PassengerAssignment",
        "Progress",
        "Result",
        "RosterDay",
        "RosterSheet",
        "ScannedPassenger",
        "Sheet",
        "Simulation",
        "SiteAssignment",
        "SiteChange",
        "SiteDay",
        "SiteDetails",
        "SiteEvent",
        "SiteStatus",
    ]


def test_the_client_and_the_local_solve_agree(service):
    request = {"game": instances.checkpoint(), "options": {"seed": 1}}
    with Client(service.url) as client:
        job = client.wait(client.submit(request)["id"])
        assert {**job["result"], "seconds": 0} == {**solve(request), "seconds": 0}
        assert len(client.draw(job["id"], 3, window="06:00")) == 3
        assert client.draw_once(job["id"], "a b?") == client.draw_once(job["id"], "a b?")
        with pytest.raises(Problem) as raised:
            client.submit({"game": {"kind": "screening"}})
        assert (raised.value.code, raised.value.errors[0]["pointer"]) == ("invalid_request", "/game/attack_methods")
        slow = client.submit({"game": instances.endless(), "options": {"gap": 0}})["id"]
        with pytest.raises(TimeoutError):
            client.wait(slow, timeout=0.1)
        assert client.cancel(slow)["id"] == slow


@pytest.mark.parametrize("remote", [False, True])
def test_solve_is_quiet_under_cron_and_writes_its_files(service, tmp_path, remote):
    flags = ["--output", tmp_path / "out.json", "--report", tmp_path / "out.html", *(["--url", service.url] * remote)]
    given = json.dumps({"game": instances.odd_cycle()})
    command = [*COMMAND, "solve", "-", *flags]
    done = subprocess.run(command, input=given, env=environment(), capture_output=True, text=True, timeout=90)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    assert json.loads((tmp_path / "out.json").read_text())["value"] == pytest.approx(-1)
    assert "Expected loss 1" in (tmp_path / "out.html").read_text()


def test_each_failure_has_its_own_exit_code(tmp_path):
    overloaded = instances.checkpoint()
    overloaded["resources"][0]["capacity"] = 1
    outcomes = [
        run("solve", tmp_path / "missing.json"),
        run("solve", "-", given=json.dumps({"game": {}})),
        run("solve", "-", given=json.dumps({"game": overloaded})),
        run("solve", "-", given=json.dumps({"game": instances.checkpoint(), "options": {"time_limit": 1e-9}})),
    ]
    assert [(done.returncode, done.stdout) for done in outcomes] == [(2, ""), (3, ""), (4, ""), (5, "")]
    assert "window 06:00: xray needs 249 more" in outcomes[2].stderr


@pytest.mark.parametrize("remote", [False, True])
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best(service, tmp_path, remote):
    (request := tmp_path / "request.json").write_text(json.dumps({"game": instances.endless(), "options": {"gap": 0}}))
    ours, theirs = pty.openpty()
    command = [
        *COMMAND,
        "solve",
        str(request),
        "--json",
        "--output",
        str(tmp_path / "out.json"),
        *(["--url", service.url] * remote),
    ]
    with subprocess.Popen(
        command, env=environment() | {"TERM": "xterm"}, stdout=subprocess.DEVNULL, stderr=theirs
    ) as process:
        os.close(theirs)
        shown = b""
        while b"close" not in shown:
            shown += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) == 130
    os.close(ours)
    assert b"bound" in shown
    assert json.loads((tmp_path / "out.json").read_text())["stopped_by"] == "cancel"


def test_help_imports_no_solver():
    command = [sys.executable, "-X", "importtime", "-m", "watchbill", "solve", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert "Exit codes" in done.stdout
    assert not any(name in done.stderr for name in ("ortools", "numpy", "fastapi"))


def test_timetable_prints_a_request_and_warns_beside_it(tmp_path):
    (table := tmp_path / "flights.csv").write_text("flight,departure\nA1,515\n")
    done = run("timetable", "screening", table, "--load-factor", 0.5)
    assert solve(json.loads(done.stdout))["status"] == "optimal"
    assert "invented" in done.stderr
    assert "--load-factor" in run("timetable", "screening", table, "--load-factor", 85).stderr


@pytest.mark.parametrize("key", ["é", "a\nb"])
def test_a_key_that_no_header_can_hold_is_refused_in_words(service, key):
    with Client(service.url) as client, pytest.raises(ValueError, match="cannot be sent in a header"):
        client.submit({"game": instances.checkpoint()}, idempotency_key=key)
