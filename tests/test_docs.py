"""Runs what the README and the docs print. Blocks marked `text` are not run."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from app.base.settings import Settings
from testbed.service import environment
from tests.support import instances
from tests.support.clocks import zone_at

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.fixture
def shell(service, tmp_path):
    (tmp_path / "app").symlink_to(ROOT / "app")

    def run(script, program=("bash", "-euo", "pipefail", "-c")):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        variables = environment() | {"PATH": path, "HOME": str(tmp_path), "NO_PROXY": "127.0.0.1"}
        command = [*program, script.replace("http://127.0.0.1:8000", service.url)]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.stem)
def test_commands_and_programs_run(shell, page):
    # `make` would start this suite again, so its targets are only checked to exist.
    shell(re.sub(r"^make ", f"make --dry-run -C '{ROOT}' ", "".join(blocks(page, "sh")), flags=re.MULTILINE))
    for program in blocks(page, "python"):
        assert shell(program, (sys.executable, "-P", "-c"))


def test_the_crontab_line_writes_the_same_plan_twice_within_the_hour(service, shell, tmp_path):
    (line,) = blocks(ROOT / "README.md", "crontab")
    assert not re.search(r"(?<!\\)%", line), "cron ends a command at a bare %"
    (tmp_path / "watchbill").mkdir()
    (tmp_path / "watchbill" / ".venv").symlink_to(sys.prefix)
    (tmp_path / "job-id").write_text(service.solve(instances.checkpoint())["id"] + "\n")
    command = f"export TZ={zone_at(6, 10)}; " + line.split(maxsplit=5)[5].replace(r"\%", "%")
    plans = [shell(command, ("sh", "-c")) or (tmp_path / "watchbill-plan.json").read_text() for _ in range(2)]
    assert plans[0] == plans[1]
    assert [window["id"] for window in json.loads(plans[0])["windows"]] == ["06:00"]


def test_the_printed_checkpoint_makes_a_game_that_solves(shell, tmp_path):
    (tmp_path / "checkpoint.json").write_text(*blocks(ROOT / "docs" / "timetables.md", "json"))
    table = "app/examples/new-york-2013-11-27.csv --airport LGA --checkpoint checkpoint.json"
    assert json.loads(shell(f"watchbill timetable screening {table} | watchbill solve - --json"))["gap"] < 1e-3


def test_links_lead_somewhere_and_every_setting_is_listed():
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            linked = page.parent / target if target else page
            assert linked.exists(), (page.name, target)
            assert not anchor or re.search(
                rf"^#+ {anchor.replace('-', ' ')}$", linked.read_text().replace("`", ""), re.I | re.M
            ), anchor
    for_operators = Settings.model_fields.keys() - {"embedded_files"}
    assert all(f"`{name.upper()}`" in (ROOT / "docs" / "running.md").read_text() for name in for_operators)
