"""The commands and the client at a marshal site, against a real service."""

import json
from datetime import datetime, timedelta

import pytest

from app.base.zones import ZoneInfo
from tests.support.command import run
from tests.support.site_examples import tidy_client
from watchbill.cli.sheet_files import heading

TODAY = datetime.now(ZoneInfo("America/Chicago")).date()
FIRST, SECOND, UNLOADED = (str(TODAY + timedelta(days)) for days in (3, 4, 5))
ROUTES = "flight,from,to,departure,arrival,loss\nXA1,DAL,HOU,07:00,08:05,5\nXA2,HOU,DAL,09:00,10:05,5\n"


@pytest.fixture(scope="module")
def command(service):
    def call(*arguments, code=0, **more):
        done = run(*arguments, url=service.url, **more)
        assert done.returncode == code, done.stderr
        return done

    return call


@pytest.fixture
def site(service, command):
    with tidy_client(service) as client:
        command("site", "create", "air", "--kind", "marshals", "--timezone", "America/Chicago")
        assert "based at DAL" in command("site", "marshals", "air", "-", given="id,base\nM01,DAL\n").stdout
        for day in (FIRST, SECOND):
            command("site", "load", "air", "-", "--date", day, given=ROUTES)
        yield client.site("air")


def test_each_change_says_which_flights_are_bare_and_who_is_moved(site, command):
    def change(*flags):
        return command("site", "change", "air", *flags)

    assert "Not issued" in command("site", "day", "air", FIRST).stdout
    assert "issued, version 1" in command("site", "publish", "air", "--from", FIRST, "--days", 2).stdout
    assert [site.day(day)["issued"] for day in (FIRST, SECOND)] == [True, True]
    change("--flight", "XA1", "--date", FIRST, "--required")
    sick = ("--marshal", "M01", "--absent", "--from", f"{FIRST}T00:00", "--until", f"{FIRST}T23:00")
    assert "Marshals moved: 1. Flights left bare: 2." in change(*sick, "--what-if").stdout
    made = change(*sick)
    for line in ("Bare and required: XA1 DAL-HOU 07:00", "Bare: XA2", "Moved: M01", "now: no duty"):
        assert line in made.stderr
    assert "Bare and required: XA1" in command("site", "day", "air", FIRST).stdout
    command("site", "withdraw", "air", made.stdout.strip())
    under_way = ("--flight", "XA2", "--date", SECOND, "--as-of", f"{SECOND}T08:00")
    change(*under_way, "--departure", f"{SECOND}T09:30")
    assert site.sheet(SECOND, marshal="M01")["rows"][1]["departure"][11:16] == "09:30"
    assert "Stranded: M01 at HOU" in change(*under_way, "--cancelled").stderr
    times = ("--departure", f"{SECOND}T11:00", "--arrival", f"{SECOND}T12:00", "--as-of", f"{SECOND}T08:00")
    added = change("--flight", "XA9", "--origin", "HOU", "--destination", "DAL", *times)
    assert "now: XA1 DAL-HOU 07:00, XA9 HOU-DAL 11:00" in added.stderr
    assert "not stranded" in change("--marshal", "M01", "--at-base", f"{SECOND}T20:00").stderr
    assert '"at_base"' in command("site", "changes", "air").stdout
    assert ",roster," in command("site", "record", "air", "--csv").stdout
    assert json.loads(command("site", "audit", "air").stdout)["settings"]["settings"]["kind"] == "marshals"
    command("site", "repair", "air", "dog", code=3)
    assert site.load_marshals([{"id": "M02", "base": "DAL"}])["marshals"] == [{"id": "M02", "base": "DAL"}]
    assert next(site.watch_sheet(FIRST, base="DAL"))["rows"][0]["marshal"] == "M02"


def test_a_roster_that_could_not_be_renewed_does_not_pass_for_one(site, command, tmp_path):
    for form in ("json", "csv", "html"):
        flags, path = [f"--{form}"] * (form != "json"), tmp_path / f"own.{form}"
        sheet = ("sheet", "air", "--at", FIRST, "--output", path, *flags)
        command(*sheet, "--marshal", "M01")
        assert "XA1" in path.read_text()
        for _ in range(2):
            command(*sheet, "--base", "<b>", code=3)
            assert (heading(path.read_bytes())["error"], "XA1" in path.read_text()) == ("invalid_request", False)
    assert "<B>" not in path.read_text()

    def publish(*flags, code=0):
        command("site", "publish", "air", "--folder", tmp_path / "week", "--html", *flags, code=code)
        return {path.stem: heading(path.read_bytes()).get("error") for path in (tmp_path / "week").iterdir()}

    assert publish("--from", FIRST, "--days", 2) == {FIRST: None, SECOND: None}
    (tmp_path / "week" / f"{UNLOADED}.html").write_bytes((tmp_path / "week" / f"{FIRST}.html").read_bytes())
    assert publish("--from", FIRST, code=5) == {FIRST: None, SECOND: None, UNLOADED: "no_flights"}
    assert set(publish("--marshal", "M99", code=3).values()) == {"invalid_request", "no_flights"}
