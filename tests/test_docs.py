"""Runs what the README and the manual print. Blocks marked `text` are not run."""

import csv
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
DOCS = ROOT / "docs"
INDEX, TUTORIAL = DOCS / "README.md", DOCS / "tutorial.md"
MANUAL = sorted(DOCS.rglob("*.md"))
PAGES = [ROOT / "README.md", *MANUAL]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def commands(page):
    # `make` would start this suite again, so its targets are only checked to exist.
    return re.sub(r"^make ", f"make --dry-run -C '{ROOT}' ", "".join(blocks(page, "sh")), flags=re.MULTILINE)


def links(page):
    """Each link within the repository, as the file that it leads to and its anchor."""
    found = re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text())
    return [((page.parent / target).resolve() if target else page, anchor) for target, anchor in found]


@pytest.fixture
def shell(service, tmp_path):
    (tmp_path / "app").symlink_to(ROOT / "app")

    def run(script, program=("bash", "-euo", "pipefail", "-c")):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        home = str(tmp_path)
        variables = environment() | {"PATH": path, "HOME": home, "TMPDIR": home, "NO_PROXY": "127.0.0.1"}
        command = [*program, script.replace("http://127.0.0.1:8000", service.url)]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page != TUTORIAL and (blocks(page, "sh") or blocks(page, "python"))],
    ids=lambda page: page.stem,
)
def test_commands_and_programs_run(shell, page):
    shell(commands(page))
    for program in blocks(page, "python"):
        assert shell(program, (sys.executable, "-P", "-c"))


def test_the_tutorial_gives_the_figures_the_sheet_and_the_report_that_it_shows(service, shell, tmp_path):
    printed = shell(commands(TUTORIAL))
    figures, sample = blocks(TUTORIAL, "text")
    assert figures in printed
    (sheet,) = tmp_path.glob("*/sheet.csv")
    rows, shown = (list(csv.reader(text.splitlines())) for text in (sheet.read_text("utf-8-sig"), sample))
    assert (rows[0], rows[1][:3]) == (shown[0], shown[1][:3])
    assert "Deployment “monday-06”" in service.http.get(printed.splitlines()[-1]).text


def test_the_crontab_line_writes_the_same_plan_twice_within_the_hour(service, shell, tmp_path):
    (line,) = blocks(DOCS / "how-to" / "run-a-checkpoint.md", "crontab")
    assert not re.search(r"(?<!\\)%", line), "cron ends a command at a bare %"
    (tmp_path / "watchbill").mkdir()
    (tmp_path / "watchbill" / ".venv").symlink_to(sys.prefix)
    (tmp_path / "job-id").write_text(service.solve(instances.checkpoint())["id"] + "\n")
    command = f"export TZ={zone_at(6, 10)}; " + line.split(maxsplit=5)[5].replace(r"\%", "%")
    plans = [shell(command, ("sh", "-c")) or (tmp_path / "watchbill-plan.json").read_text() for _ in range(2)]
    assert plans[0] == plans[1]
    assert [window["id"] for window in json.loads(plans[0])["windows"]] == ["06:00"]


def test_links_lead_somewhere():
    for page in [*ROOT.glob("*.md"), *MANUAL]:
        for linked, anchor in links(page):
            assert linked.exists(), (page.name, linked)
            if anchor:
                headings = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings], page.name


def test_the_index_links_every_page():
    assert {page.resolve() for page in MANUAL if page != INDEX} <= {linked for linked, _ in links(INDEX)}


def test_every_setting_is_listed():
    page = (DOCS / "reference" / "settings.md").read_text()
    assert [name for name in Settings.model_fields.keys() - {"embedded_files"} if f"`{name.upper()}`" not in page] == []
