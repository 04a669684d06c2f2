"""What a lane's device calls, and the order and sorts of a site's record. No worker runs, so nothing else happens."""

import csv
import hashlib
from collections import Counter

import pytest

from app.base.settings import Settings
from testbed.service import Service
from testbed.sites import set_clock
from tests.support.described import misfits
from tests.support.sites import TEAMS, TUESDAY, WEDNESDAY, Remote, at, flights
from tests.support.stores import store_of, traces

KEYS = {
    "api_keys": "north:full,south:far",
    "draw_keys": "north:draw,north/air/base=dal:dal,north/air/marshal=Ann:ann",
    "lane_keys": "north:lane,north/west:west,north/unbuilt:unbuilt,south:far-lane",
}
TERMINALS = {"A": ["arch", "dog"], "B": ["scanner"]}


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("lanes"), workers=0, **KEYS) as running:
        yield running


@pytest.fixture
def east(keyed):
    """A checkpoint at 09:10 on Tuesday, beside another with terminals and a marshal site."""
    set_clock(store_of(keyed), at(TUESDAY, "09:10"))
    made = east, west, air = [Remote(keyed.http, name, bearer("full")) for name in ("east", "west", "air")]
    east.create(flights(TUESDAY, WEDNESDAY))
    west.create([each | {"terminal": "A"} for each in flights(TUESDAY)[:2]], terminals=TERMINALS)
    air.ok("PUT", "", {"kind": "marshals", "timezone": "America/Chicago", "marshals": [{"id": "Ann", "base": "DAL"}]})
    yield east
    for site in made:
        site.ok("DELETE")
    assert traces(store_of(keyed), ":entries") == []


def test_every_key_is_told_what_it_is_and_only_its_own_sites(keyed, east):
    expected = {
        "full": ("api", None, None, None, None),
        "draw": ("draw", None, None, None, ["east", "west", "air"]),
        "dal": ("draw", "air", "DAL", None, ["air"]),
        "ann": ("draw", "air", None, "Ann", ["air"]),
        "lane": ("lane", None, None, None, ["east", "west"]),
        "west": ("lane", "west", None, None, ["west"]),
        "unbuilt": ("lane", "unbuilt", None, None, []),
        "far-lane": ("lane", None, None, None, []),
    }
    for key, facts in expected.items():
        told = keyed.http.get("/v1/key", headers=bearer(key)).json()
        names = told["sites"] and [each["site"] for each in told["sites"]]
        assert (told["role"], told["site"], told["base"], told["marshal"], names) == facts
        assert told["fingerprint"] == hashlib.sha256(key.encode()).hexdigest()[:12]
        assert misfits(told, "KeyDetails") == []
    with pytest.raises(ValueError, match="own paths"):
        Settings(root_path="/v1/key")


def test_a_lane_key_reads_what_its_page_needs_and_no_figure(keyed, east):
    def read(site, key):
        return keyed.http.get(f"/v1/sites/{site}/lane", headers=bearer(key))

    lane = read("west", "west").json()
    assert misfits(lane, "LaneDetails") == []
    assert lane.pop("now").startswith(f"{TUESDAY}T09:1")
    assert lane == {
        "site": "west",
        "timezone": "America/New_York",
        "risk_levels": ["high", "low"],
        "checks": TEAMS,
        "terminals": TERMINALS,
        "flights": ["XA1", "XA2"],
    }
    refused = [read(*each) for each in (("east", "west"), ("east", "draw"), ("east", "far-lane"), ("air", "lane"))]
    assert [each.status_code for each in refused] == [403, 403, 404, 409]
    assert not any("`" in each.json()["detail"] for each in refused)


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 1, 0), (0, 2, 1, 2, 0), (1, 0, 0, 2)], ids=str)
def test_only_the_last_correction_is_counted_in_whatever_order_they_arrive(keyed, east, order):
    versions = [("XA3", "high"), ("XA3", "low"), ("XA4", "high")]
    teams = {}
    for number in order:
        flight, level = versions[number]
        both = [{"id": name, "flight": flight, "risk_level": level, "correction": number} for name in "ab"]
        answer = east.ok("POST", "/assignments", {"passengers": both})
        teams[number] = Counter(each["team"] for each in answer["assignments"])
        assert answer["checks"] == {team: TEAMS[team] for team in teams[number]}
    (lanes,) = east.record("assigned")
    counted = {(each["risk_level"], each["team"]): each["count"] for each in lanes["counts"] if each["count"]}
    assert counted == {("high", team): people for team, people in teams[2].items()}
    assert {each["risk_level"] for each in lanes["counts"]} == {"high"}
    assert sum(each["expected"] for each in lanes["counts"]) == pytest.approx(2, abs=0.1)
    assert (lanes["count"], lanes["scans"], lanes["unforecast"]) == (2, 2 * len(order), 2)


def test_a_correction_that_is_corrected_back_counts_once_and_none_reaches_an_earlier_window(keyed, east):
    for time, entries in (("09:20", ["low", "high", "low"]), ("10:20", [None, None, None, "high"])):
        set_clock(store_of(keyed), at(TUESDAY, time))
        for number, level in enumerate(entries):
            if level:
                east.assign([{"id": "a", "flight": "XA3", "risk_level": level, "correction": number}])
    counts = [[(c["risk_level"], c["count"]) for c in each["counts"] if c["count"]] for each in east.record("assigned")]
    assert counts == [[("low", 1)], [("high", 1)]]


def test_the_record_is_read_in_either_order_and_by_sort_a_page_at_a_time(keyed, east):
    for hour in (10, 11, 12):
        set_clock(store_of(keyed), at(TUESDAY, f"{hour}:10"))
        made = east.change({"capacity": {"dog": hour}})
        east.assign([{"id": "a", "flight": "XA5", "risk_level": "low"}])
        east.ok("DELETE", f"/changes/{made['id']}")
        assert len(east.record(event="withdrawal")) == hour - 9
    whole, span = east.record(), {"from": f"{TUESDAY}T11:00", "until": f"{TUESDAY}T12:00"}
    assert east.record(order="newest", limit=2) == whole[::-1]
    sorts = ["change", "assigned"]
    wanted = [each for each in whole if each["event"] in sorts]
    assert east.record(event=sorts, limit=1) == wanted
    assert east.record(event=sorts, order="newest", limit=4) == wanted[::-1]
    assert east.record(event=sorts, order="newest", limit=1, **span) == wanted[3:1:-1]
    assert east.ok("GET", "/record", event=sorts, limit=1)["total"] == 6
    text = east.call("GET", "/record", format="csv", event="withdrawal", order="newest").content.decode("utf-8-sig")
    assert [row["at"][11:13] for row in csv.DictReader(text.splitlines())] == ["12", "11", "10"]
    assert east.call("GET", "/record", event="changes").status_code == 422
