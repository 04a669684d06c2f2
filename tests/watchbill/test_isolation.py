"""Watchbill beside a user's own `app` and `workers`, with a game on which HiGHS prints a line from C."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from testbed.service import COMMAND, Service, environment, eventually

pytestmark = pytest.mark.slow

PRINTS = Path(__file__).with_name("staffing-that-prints.json")
ROOT = Path(__file__).parents[2]

PROGRAM = """
import pathlib, pickle, sys
import app
from watchbill import Client, Problem, __version__, solve

Client().close()
assert solve(pathlib.Path(sys.argv[1]).read_bytes())["status"] == "optimal"
try:
    solve({"game": {}})
except Problem as problem:
    assert pickle.loads(pickle.dumps(problem)).errors[0]["pointer"] == "/game/kind"
assert sys.modules["app"] is app and not {"workers", "numpy", "ortools"} & set(sys.modules)
import workers
print(app.OWNER, workers.OWNER)
"""


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The working directory, and first on the path."""
    (tmp_path / "workers").mkdir()
    for module in ("app.py", "workers/__init__.py"):
        (tmp_path / module).write_text("OWNER = 'user'\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{ROOT}")
    return tmp_path


def run(*command):
    return subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=90)


def test_the_game_still_makes_highs_print():
    """Otherwise the tests below prove nothing about output, and need another game."""
    program = "import json, sys; from tests.support.solving import solve; solve(json.load(open(sys.argv[1]))['game'])"
    done = subprocess.run([sys.executable, "-c", program, PRINTS], cwd=ROOT, capture_output=True, timeout=90)
    assert b"Highs" in done.stdout


def test_a_script_keeps_its_modules_and_its_output_to_itself(project):
    (project / "script.py").write_text(PROGRAM)
    done = run(sys.executable, "-X", "dev", "script.py", PRINTS)
    assert (done.stdout, done.stderr) == ("user user\n", "")


@pytest.mark.usefixtures("project")
def test_the_command_prints_only_the_result():
    done = run(*COMMAND, "solve", PRINTS, "--json", "--output", "/dev/stdout")
    assert [json.loads(line)["status"] for line in done.stdout.splitlines()] == ["optimal"] * 2
    assert done.stderr == ""


def test_the_service_prints_only_its_address_and_its_log(project):
    with Service(project) as service:
        job = service.solve(json.loads(PRINTS.read_text())["game"])
        # This route works in a subprocess of the API, which must find our `app` too.
        assert service.http.get(f"/v1/jobs/{job['id']}/certificate").is_success
        eventually(lambda: any(event["message"] == "job finished" for event in service.events()))
        service.process.terminate()
        assert service.process.stdout.read() == ""
