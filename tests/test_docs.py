"""Runs what the README and the manual print. Blocks marked `text` are not run."""

import json
import os
import re
import subprocess
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

from app import examples
from app.base.settings import Settings
from testbed.service import environment
from tests.support.site_examples import day_in, tidy_client
from watchbill.service import demo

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


@pytest.fixture(scope="module")
def demonstration(service):
    """The site that `make run` creates, with only its first two flights so that it is quick to solve."""
    with tidy_client(service) as client:
        site = client.site(demo.SITE)
        site.put(examples.site("newark"))
        site.load_flights(each for days in range(3) for each in examples.newark_flights([day_in(days)])[:2])
        yield site


@pytest.fixture
def shell(service, demonstration, tmp_path):
    def run(script, program=("bash", "-euo", "pipefail", "-c")):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        home = str(tmp_path)
        variables = environment() | {"PATH": path, "HOME": home, "TMPDIR": home, "NO_PROXY": "127.0.0.1"}
        command = [*program, script.replace("http://127.0.0.1:8000", service.url)]
        done = subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True, timeout=120)
        assert done.returncode == 0, done.stderr or done.stdout
        return done.stdout

    return run


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page != TUTORIAL and (blocks(page, "sh") or blocks(page, "python"))],
    ids=lambda page: page.stem,
)
@pytest.mark.slow
def test_commands_and_programs_run(shell, page):
    shell(commands(page))
    for program in blocks(page, "python"):
        assert shell(program, (sys.executable, "-P", "-c"))


@pytest.mark.slow
def test_the_tutorial_gives_the_sheet_and_the_shortfall_that_it_shows(shell, tmp_path):
    printed = shell("exec 2>&1\n" + commands(TUTORIAL))
    assert re.search(r"^XA101,low,scanner,\d+$", printed, re.MULTILINE)
    assert "06:00 to 07:00: 10 of level high held" in printed


def test_the_crontab_line_writes_the_sheet_in_force_whatever_the_machines_zone(shell, demonstration, tmp_path):
    (line,) = blocks(ROOT / "README.md", "crontab")
    assert "%" not in line, "cron ends a command at a bare %"
    (tmp_path / "watchbill").mkdir()
    (tmp_path / "watchbill" / ".venv").symlink_to(sys.prefix)
    before = datetime.now(UTC)
    shell("export TZ=Pacific/Kiritimati; " + line.split(maxsplit=5)[5], ("sh", "-c"))
    sheet = json.loads((tmp_path / "sheet.json").read_text())
    assert before < datetime.fromisoformat(sheet["end"])
    assert datetime.fromisoformat(sheet["start"]) <= datetime.now(UTC)
    assert sheet == demonstration.sheet(sheet["start"], version=sheet["version"])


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
