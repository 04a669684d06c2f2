"""The list of a date's flights, and the names and bases that are kept with changes."""

import csv
import io
import itertools

import pytest

from testbed.service import Service
from testbed.sites import set_clock
from tests.support import marshals, sites
from tests.support.command import run
from tests.support.sites import TUESDAY, WEDNESDAY, Remote
from tests.support.stores import store_of
from watchbill import Client

_numbers = itertools.count()
LEGS = "XA1 DAL DEN 06:00, XA2 DEN DAL 12:00, XA10 HOU DEN 10:00, XA10 DEN HOU 13:00, XC1 BWI DEN 15:00"


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("listing")) as running:
        set_clock(store_of(running), sites.at(TUESDAY, "09:00"))
        yield running


@pytest.fixture
def gate(own):
    return Remote(own.http, f"gate-{next(_numbers)}").create(sites.flights(TUESDAY, WEDNESDAY))


@pytest.fixture
def air(own):
    site, people = Remote(own.http, f"air-{next(_numbers)}"), marshals.people(DAL=1, HOU=1)
    site.ok("PUT", "", {"kind": "marshals", "timezone": marshals.ZONE.key, "marshals": people})
    site.ok("PUT", "/flights", {"flights": marshals.timetable(LEGS, TUESDAY, WEDNESDAY)})
    return site


def test_a_checkpoints_flights_are_listed_in_pages_with_their_changes(own, gate):
    late = {"flight": "XA2", "date": str(TUESDAY), "departure": f"{WEDNESDAY}T00:30"}
    added = {"flight": "XC9", "departure": f"{TUESDAY}T10:00", "passengers": 7}
    gate.change([late, added, {"flight": "XA3", "date": str(TUESDAY), "cancelled": True}])
    first = gate.ok("GET", "/flights", limit=4)
    listed = first["items"] + own.http.get(first["next"]).json()["items"]
    assert [(each["flight"], each["left"], each["cancelled"]) for each in listed] == [
        (name, name == "XA1", name == "XA3") for name in ("XA1", "XA2", "XC9", "XA3", "XA4", "XA5")
    ]
    assert (listed[1]["scheduled_departure"][:16], listed[1]["departure"][:16]) == (
        f"{TUESDAY}T09:30",
        late["departure"],
    )
    with Client(own.url) as client:
        site = client.site(gate.name)
        assert site.flights() == listed
        assert [each["flight"] for each in site.flights(search="xa")] == ["XA3", "XA4", "XA5", "XA2", "XA1"]
        assert [each["passengers"] for each in site.flights(WEDNESDAY, search="xa 002")] == [120]
        assert site.flights("2031-08-01") == []
    assert gate.call("GET", "/flights", date="soon").json()["errors"][0]["parameter"] == "date"


def test_legs_are_found_by_number_airport_or_route_and_nothing_is_issued(air):
    def found(search):
        items = air.ok("GET", "/flights", date="tomorrow", search=search)["items"]
        return [f"{each['flight']} {each['origin']}" for each in items]

    assert found("xa1") == ["XA1 DAL"]
    assert found("10") == found("hou") == ["XA10 HOU", "XA10 DEN"]
    assert found("den-hou") == found("DEN to H") == found("XA10 den hou")[1:] == ["XA10 DEN"]
    assert len(found("*")) == 5
    assert air.day(WEDNESDAY)["issued"] is False
    air.change({"flight": "XC1", "date": str(TUESDAY), "min_coverage": 1})
    legs = air.ok("GET", "/flights")["items"]
    flags = ("left", "required", "reachable", "reachable_from_base")
    assert [[flag for flag in flags if each[flag]] for each in legs] == [
        ["left"],
        ["reachable", "reachable_from_base"],
        ["reachable"],
        ["reachable", "reachable_from_base"],
        ["required"],
    ]
    assert (legs[2]["departure"], legs[2]["origin_timezone"]) == (f"{TUESDAY}T11:00:00-06:00", "America/Denver")


def test_a_change_keeps_the_bases_that_it_touched_and_a_what_if_does_not_tell_them(air):
    air.sheet(marshals.at(WEDNESDAY))
    air.change({"flight": "XA2", "date": str(WEDNESDAY), "min_coverage": 1})
    sick = {"marshal": "DAL1", "absent": True}
    counts = air.change(sick | {"what_if": True})["days"][-1]["counts"]
    assert (counts["bare"], counts["required_bare"]) == (2, 1)
    assert "bases" not in air.record("what_if")[0]["changes"][0]
    air.change(sick)
    air.change({"flight": "XA10", "origin": "DEN", "date": str(WEDNESDAY), "departure": f"{WEDNESDAY}T12:10"})
    listed = air.ok("GET", "/changes")["items"]
    assert [each["bases"] for each in listed] == [[], ["DAL"], ["HOU"]]
    assert [each["change"]["bases"] for each in air.record("change")] == [[], ["DAL"], ["HOU"]]
    assert listed[2]["local_departure"] == f"{WEDNESDAY}T12:10:00-06:00"


def test_names_reach_the_list_the_record_the_audit_and_their_tables(own, gate):
    def command(*words):
        return run("site", words[0], gate.name, *words[1:], "--url", own.url).stdout.strip()

    def table(tail, **params):
        rows = csv.DictReader(io.StringIO(gate.call("GET", tail, format="csv", **params).content.decode("utf-8-sig")))
        return [row["by"] for row in rows if row["event"] in ("change", "withdrawal")]

    first = command("change", "--down", "dog", "--by", "Ann", "--wait", "0")
    second = gate.change({"capacity": {"scanner": 0}})["changes"][0]
    assert [each.get("by") for each in gate.ok("GET", "/changes")["items"]] == ["Ann", None]
    command("withdraw", first, "--by", "Bob")
    command("repair", "scanner", "--by", "Cy")
    assert table("/record") == ["Ann", "", "Bob", "Cy"]
    assert table("/audit", at=second["at"]) == ["Ann", ""]
    assert [each["withdrawn_by_name"] for each in gate.ok("GET", "/audit", at=second["at"])["changes"]] == ["Bob", "Cy"]


def test_a_name_alone_is_no_change_to_a_flight(air):
    assert air.call("POST", "/changes", {"flight": "XA2", "date": str(TUESDAY), "by": "Ann"}).status_code == 422


def until(hour, start=None):
    return {"until": f"{TUESDAY}T{hour}:00"} | ({"from": f"{TUESDAY}T{start}:00"} if start else {})


XA4, XA2 = {"flight": "XA4", "date": str(TUESDAY)}, {"flight": "XA2", "date": str(TUESDAY)}
DOG, LATER = {"capacity": {"dog": 0}}, {"departure": f"{TUESDAY}T14:00"}


@pytest.mark.parametrize(
    ("kind", "theirs", "ours", "overlap"),
    [
        ("gate", DOG | until(12), {"capacity": {"arch": 500, "dog": 30}} | until(14, 11), True),
        ("gate", DOG | until(12), DOG | until(14, 12), False),
        ("gate", DOG | until(14, 12), DOG, True),
        ("gate", DOG, {"capacity": {"scanner": 0}}, False),
        ("gate", {"arrivals_factor": 1.1}, {"arrivals_factor": 1.2}, True),
        ("gate", {"waiting": {"dog": 200}}, {"waiting": {"dog": 10}}, True),
        ("gate", {"waiting": {"dog": 200}}, DOG, False),
        ("gate", XA4 | LATER, XA4 | {"departure": f"{TUESDAY}T13:00"}, True),
        ("gate", XA4 | LATER, XA4 | {"passengers": 9}, False),
        ("gate", XA4 | {"passengers": 8}, XA4 | {"date": str(WEDNESDAY), "passengers": 9}, False),
        ("air", XA2 | {"arrival": f"{TUESDAY}T18:00"}, XA2 | {"departure": f"{TUESDAY}T12:30"}, True),
        ("air", XA2 | {"cancelled": True}, XA2 | {"cancelled": False}, True),
        ("air", {"marshal": "DAL1", "absent": True}, {"marshal": "DAL1", "absent": False}, True),
        ("air", {"marshal": "DAL1", "absent": True}, {"marshal": "HOU1", "absent": True}, False),
    ],
)
def test_with_seen_a_change_is_refused_exactly_if_it_would_overrule_a_newer_one(request, kind, theirs, ours, overlap):
    site = request.getfixturevalue(kind)
    site.change(ours)
    known = site.ok("GET", "/changes")["version"]
    (newer,) = site.change(theirs)["changes"]
    answer = site.call("POST", "/changes", ours, seen=known)
    assert (answer.status_code, len(site.record("change"))) == ((409, 2) if overlap else (201, 3))
    if overlap:
        assert answer.json()["changes"] == [newer | {"batch": newer["id"]}]
        listed, refused = site.ok("GET", "/changes")["items"], site.call("POST", "/changes", ours, seen=0).json()
        assert [each["id"] for each in refused["changes"]] == [each["id"] for each in listed]
        assert site.call("POST", "/changes", [ours, ours], seen=answer.json()["version"]).status_code == 201


@pytest.mark.parametrize("made", ["before the list was read", "after it"])
@pytest.mark.parametrize(
    ("kind", "report", "other"),
    [
        ("gate", DOG, {"capacity": {"scanner": 0}}),
        ("air", {"marshal": "DAL1", "absent": True}, {"marshal": "HOU1", "absent": True}),
    ],
)
def test_with_seen_a_late_report_does_not_bring_back_what_was_withdrawn_meanwhile(request, kind, report, other, made):
    site = request.getfixturevalue(kind)
    versions = {"after it": site.ok("GET", "/changes")["version"]}
    theirs = site.change(report)["id"]
    versions["before the list was read"] = site.ok("GET", "/changes")["version"]
    site.ok("DELETE", f"/changes/{theirs}")
    refused = site.call("POST", "/changes", report, seen=versions[made])
    assert (refused.status_code, site.ok("GET", "/changes")["items"]) == (409, [])
    (overruled,) = refused.json()["changes"]
    assert (overruled["id"], overruled["withdrawn_at"]) == (theirs, site.record("withdrawal")[0]["at"])
    assert site.call("POST", "/changes", other, seen=versions[made]).status_code == 201
    assert site.call("POST", "/changes", report, seen=refused.json()["version"]).status_code == 201


def test_a_seen_that_no_list_gave_is_refused(gate):
    refused = gate.call("POST", "/changes", DOG, seen=10**15)
    assert (refused.status_code, refused.json()["errors"][0]["parameter"], gate.record("change")) == (422, "seen", [])


def test_seen_counts_neither_an_earlier_withdrawal_nor_what_the_same_call_made_before(own, gate):
    gate.ok("DELETE", f"/changes/{gate.change(DOG)['id']}")
    path = f"/v1/sites/{gate.name}/changes?seen={gate.ok('GET', '/changes')['version']}"
    first, again = (own.http.post(path, json=DOG, headers={"Idempotency-Key": "once"}) for _ in range(2))
    assert (first.status_code, again.status_code, again.json()["id"]) == (201, 201, first.json()["id"])
