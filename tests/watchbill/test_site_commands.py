"""`watchbill site` and `watchbill sheet`, against a real service."""

import csv
import json
import socket
from datetime import UTC, datetime

import pytest

from app import examples
from app.games.reading import Reading
from tests.support.command import run
from tests.support.site_examples import WEEKLY, day_in, tidy_client

PAST, FUTURE = "2020-03-01T07:00:00+05:30", "2190-03-01T07:00:00+05:30"


@pytest.fixture(scope="module")
def client(service):
    with tidy_client(service) as client:
        client.site("town").put(examples.site("small"))
        client.site("town").load_table(WEEKLY.encode(), days=5)
        yield client


@pytest.fixture
def command(service, client):
    def call(*arguments, code=0, **more):
        done = run(*arguments, url=service.url, **more)
        assert done.returncode == code, done.stderr
        return done

    return call


@pytest.fixture
def nowhere():
    """An address of ours at which nothing listens."""
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield ["--url", f"http://127.0.0.1:{bound.getsockname()[1]}", "--timeout", "0.1"]


def fields_in(path):
    text = path.read_text("utf-8-sig")
    return json.loads(text) if text.startswith("{") else next(csv.DictReader(text.splitlines()))


def test_a_site_is_created_from_flags_and_is_replaced_or_deleted_only_on_purpose(command, client, tmp_path):
    (checkpoint := tmp_path / "checkpoint.json").write_text(json.dumps(examples.site("small")["checkpoint"]))
    command("site", "create", "new", "--timezone", "Asia/Tokyo", "--airport", "HND", "--checkpoint", checkpoint)
    edited = json.dumps(json.loads(command("site", "settings", "new").stdout) | {"load_factor": 0.5})
    assert "--replace" in command("site", "create", "new", "-", given=edited, code=1).stderr
    assert "load_factor" not in client.site("new").settings()
    command("site", "create", "new", "-", "--replace", given=edited)
    assert client.site("new").settings().items() >= {"airport": "HND", "load_factor": 0.5}.items()
    assert "repeated" in command("site", "create", "other", "-", given='{"a": 1, "a": 2}', code=2).stderr
    command("site", "delete", "new", code=2)
    assert "new  Asia/Tokyo  flights until" in command("site", "list").stdout
    command("site", "delete", "new", "--yes")
    assert "not_found" in command("site", "delete", "new", "--yes", code=1).stderr


def test_loading_takes_every_reading_flag_and_says_which_one_to_add(command, tmp_path):
    flags = command("site", "load", "--help").stdout
    assert [name for name in Reading.model_fields if f"--{name.replace('_', '-')}" not in flags] == []
    rows = [f"XA10{row},Beeton,{7 + row:02}:10,{'OI'[row % 2]}\n" for row in range(6)]
    (board := tmp_path / "board.csv").write_text("".join(["flight,city,std,io\n", *rows]))
    load = ("site", "load", "town", board, "--date", day_in(3))
    assert "--where io=O" in command(*load, code=3).stderr
    (reading := tmp_path / "reading.json").write_text('{"where": ["io=O"]}')
    fewer = (*load, "--reading", reading, "--where", "flight!=XA100")
    assert "--confirm" in command(*fewer, code=3).stderr
    loaded = command(*fewer, "--confirm", "--save-reading", reading)
    assert loaded.stdout.startswith(f"Loaded 2 flights for {day_in(3)}.\nColumns were read")
    assert json.loads(reading.read_text()) == {"where": ["io=O", "flight!=XA100"]}


def test_flags_become_the_changes_that_they_name(command, client):
    day = str(day_in(2))
    six, seven = f"{day}T06:00-05:00", f"{day}T07:00-05:00"
    for flags, expected in [
        (["--capacity", "arch=9", "--from", six], {"capacity": {"arch": 9}, "from": six}),
        (["--flight", "XA101", "--date", day, "--departure", seven], {"date": day, "departure": seven}),
        (["--flight", "XA101", "--date", day, "--cancelled", "--note", "snow"], {"cancelled": True, "note": "snow"}),
        (["--flight", "XA101", "--date", day, "--not-cancelled"], {"cancelled": False}),
        (["--flight", "XC9", "--departure", six, "--passengers", 0], {"flight": "XC9", "passengers": 0}),
        (["--risk-level", "high", "--team", "arch", "--until", seven], {"teams": ["arch"], "until": seven}),
    ]:
        made = command("site", "change", "town", *flags, "--wait", 0).stdout.strip()
        (stored,) = client.site("town").changes()
        for name, value in expected.items():
            read = datetime.fromisoformat if value in (six, seven) else lambda same: same
            assert read(stored[name]) == read(value)
        listed = command("site", "changes", "town").stdout
        assert listed.startswith(f"{made}  {{")
        assert '"batch"' not in listed
        command("site", "withdraw", "town", made)
    for misuse in ([], ["-", "--down", "dog"], ["--capacity", "dog"], ["--down", "dog", "--capacity", "dog=3"]):
        command("site", "change", "town", *misuse, given="{}", code=2)
    assert client.site("town").changes() == []


def test_a_repair_withdraws_only_the_closures_of_its_resource_that_are_in_force(command, client):
    site = client.site("town")
    others = [{"capacity": {"dog": 30}}, {"capacity": {"dog": 0}, "from": f"{day_in(2)}T06:00"}]
    made = [site.change(others)["id"], command("site", "change", "town", "--down", "dog", "--down", "arch").stdout]
    site.change({"capacity": {"dog": 0}})
    assert command("site", "repair", "town", "dog").stdout.count("Withdrew") == 2
    assert [each["capacity"] for each in site.changes()] == [{"dog": 30}, {"dog": 0}, {"arch": 0}]
    assert "closes 'dog'" in command("site", "repair", "town", "dog", code=3).stderr
    made.append(site.change({"capacity": {"arch": 0, "scanner": 0}})["id"])
    assert "other resources" in command("site", "repair", "town", "arch", code=3).stderr
    assert len(site.changes()) == 4
    for each in made:
        site.withdraw(each.strip())


def test_a_what_if_from_a_file_prints_its_cost_and_shortfalls_and_changes_nothing(command, client):
    span = {"from": f"{day_in(1)}T06:00", "until": f"{day_in(1)}T07:00"}
    changes = json.dumps([{"capacity": {"dog": 0, "scanner": 0}, **span}, {"capacity": {"arch": 100}, **span}])
    printed = command("site", "change", "town", "-", "--what-if", given=changes).stdout
    for words in ("not counting 10 people who are held", "06:00 to 07:00: 10 of level high held", "waiting at arch"):
        assert words in printed
    printed = command("site", "change", "town", "-", "--what-if", given=json.dumps({"capacity": {"dog": 0}})).stdout
    assert (f"{day_in(1)}: value -" in printed, "a cost of" in printed) == (True, True)
    assert client.site("town").changes() == []
    assert "No shortfalls" in command("site", "day", "town", "tomorrow").stdout
    assert "what_if" in [each["event"] for each in json.loads(command("site", "record", "town").stdout)]
    assert json.loads(command("site", "record", "town", "--from", day_in(2)).stdout) == []
    assert command("site", "audit", "town", "--csv").stdout.startswith("\ufeffat,event,key")


@pytest.mark.parametrize("form", [[], ["--csv"]], ids=["json", "csv"])
def test_a_sheet_that_cannot_be_confirmed_ends_now_and_stays_ended(command, nowhere, tmp_path, form):
    path = tmp_path / "sheet"
    fetch = ("sheet", "town", "--output", path, *form)
    command(*fetch, "--at", f"{day_in(1)}T06:00")
    served, began = path.read_bytes(), datetime.now(UTC).replace(microsecond=0)
    assert fields_in(path)["start"].startswith(f"{day_in(1)}T06:00")
    command(*fetch, *nowhere, code=6)
    notice = fields_in(path)
    assert (list(notice), notice["error"]) == (["error", "detail", "end"], "unavailable")
    assert began <= datetime.fromisoformat(notice["end"]) <= datetime.now(UTC)
    assert b"XA101" not in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(notice["end"].encode(), PAST.encode()))
    command(*fetch, "--at", f"{day_in(30)}T06:00", code=5)
    assert (fields_in(path)["error"], fields_in(path)["end"]) == ("no_flights", PAST)
    command(*fetch, "--at", f"{day_in(1)}T06:00")
    assert (path.read_bytes(), path.stat().st_mode & 0o777, list(tmp_path.iterdir())) == (served, 0o600, [path])


def test_a_failure_keeps_a_past_end_fills_a_missing_file_and_spares_any_other(command, tmp_path):
    path, sheet = tmp_path / "sheet", {"start": PAST, "version": 1, "job_id": "a", "rows": []}
    fail = ("sheet", "unknown", "--output", path)
    command(*fail, code=1)
    assert fields_in(path)["error"] == "not_found"
    assert datetime.fromisoformat(fields_in(path)["end"]) <= datetime.now(UTC)
    path.write_text(json.dumps(sheet | {"end": PAST}))
    command(*fail, code=1)
    assert (fields_in(path)["end"], f"after {PAST}" in fields_in(path)["detail"]) == (PAST, True)
    path.write_text(json.dumps(sheet | {"end": FUTURE}))
    command(*fail, "--url", "no address", code=2)
    assert ("rows" in fields_in(path), fields_in(path)["end"][-6:]) == (False, "+05:30")
    for foreign in (b'{"end": "of story"}', b"start,end\n1,2\n", b"\xff\xfe", b"{"):
        path.write_bytes(foreign)
        assert "left as it is" in command(*fail, code=1).stderr
        assert path.read_bytes() == foreign
