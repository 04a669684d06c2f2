"""The page of a site's record."""

import csv
import hashlib
from datetime import date, datetime

import pytest
from playwright.sync_api import expect

from tests.support import marshals, sites
from tests.support.browsers import MARKUP, SlowLink, check_readable, come_back, downloaded, enter, press, printed
from tests.support.sites import TUESDAY, WEDNESDAY, at

SETTINGS = {"root_path": "/ops", "api_keys": "north:manager-key,north:deputy-key", "lane_keys": "north:lane-key"}
pytestmark = pytest.mark.long


def site_of(own, name, key="manager-key"):
    return sites.Remote(own.http, name, {"Authorization": f"Bearer {key}"})


def fingerprint(key):
    return hashlib.sha256(key.encode()).hexdigest()[:12]


def visit(page, own, site):
    """Open the site's record, and return its events."""
    page.goto(f"{own.url}/console#/sites/{site.name}/record")
    expect(page.get_by_label("Key", exact=True)).to_be_focused()
    page.keyboard.type("manager-key\n")
    expect(page.get_by_role("heading", name=site.name)).to_be_focused()
    return page.locator(".record > li")


def rows_of(page, button):
    return list(csv.DictReader(downloaded(page, button).splitlines()))


def test_a_checkpoints_record_says_what_was_done_and_by_whom_and_prints(own, page, set_time, system_program):
    set_time(at(TUESDAY, "09:10"))
    site = site_of(own, "town").create(sites.flights(TUESDAY))
    site.sheet()
    people = [{"id": str(n), "flight": "XA3", "risk_level": ("low", "high")[n < 4]} for n in range(12)]
    site_of(own, "town", "lane-key").assign([*people, {"barcode": "torn"}])
    site.change({"flight": "XA4", "date": str(TUESDAY), "cancelled": True, "what_if": True})
    made = site.change({"capacity": {"dog": 0}, "from": f"{TUESDAY}T15:00", "note": MARKUP})
    events = visit(page, own, site)
    site_of(own, "town", "deputy-key").ok("DELETE", f"/changes/{made['id']}")
    site.day("today")
    come_back(page)
    for said, key in (
        ("A change was withdrawn", "deputy-key"),
        ("A change was made", "manager-key"),
        ("A change was previewed", "manager-key"),
        ("The lanes answered 12 passengers from 09:00 UTC−04:00 until 10:00 UTC−04:00", "lane-key"),
        ("Version 1 of the sheet from", "manager-key"),
        ("A table of 5 flights was loaded, for Tue 3 Jun 2031", "manager-key"),
    ):
        expect(events.filter(has_text=said)).to_contain_text(f"By key {fingerprint(key)}")
    expect(events.filter(has_text="A change was made")).to_contain_text(MARKUP)
    expect(events.filter(has_text="The plan for Tue 3 Jun 2031").first).to_contain_text("By the service")
    expect(events.last).to_contain_text("The site's settings were saved.")
    (lanes,) = site.record("assigned")
    cells = [row.split("\t") for row in events.locator("tbody tr").all_inner_texts()]
    assert [(name, float(came), float(expected)) for name, came, expected, _ in cells] == [
        (f"{each['risk_level']}: {each['team']}", each["count"], each["expected"]) for each in lanes["counts"]
    ]
    check_readable(page)
    paper = "".join(printed(page, system_program("pdftotext")))
    assert all(text in paper for text in ("town", "A change was withdrawn", "UTC−04:00", "settings were saved"))
    assert not any(text in paper for text in ("Download", "First day", "One-off plans"))
    site.ok("DELETE")


def test_a_long_record_is_narrowed_extended_and_downloaded(own, page, set_time):
    site = site_of(own, "long")
    set_time(at(TUESDAY, "23:30"))
    site.ok("PUT", "", sites.settings())
    site.change([{"capacity": {"dog": n}, "note": f"Tuesday {n}"} for n in range(55)])
    set_time(at(WEDNESDAY, "00:10"))
    made = site.change([{"capacity": {"dog": n}, "note": f"Wednesday {n}"} for n in range(2)])
    site.ok("DELETE", f"/changes/{made['changes'][1]['id']}")
    events = visit(page, own, site)
    expect(events).to_have_count(50)
    expect(events.first).to_contain_text("withdrawn")
    page.get_by_role("combobox").select_option(label="Changes and withdrawals")
    expect(page.get_by_role("status")).to_have_text("Changes and withdrawals: the newest 50 events.")
    enter(page, page.get_by_role("button", name="Show older events"))
    expect(events).to_have_count(58)
    expect(events.last).to_contain_text("Tuesday 0")
    expect(page.get_by_role("button", name="Show older events")).to_be_hidden()

    link = SlowLink(page, lambda request: f"from={TUESDAY}" in request.url)
    page.get_by_label("First day").fill(str(TUESDAY))
    late = link.next()
    page.get_by_label("First day").fill(str(WEDNESDAY))
    expect(events).to_have_count(3)
    with page.expect_event("requestfinished", lambda request: f"from={TUESDAY}" in request.url):
        late.fallback()
    assert [row["event"] for row in rows_of(page, "Download CSV")] == ["change", "change", "withdrawal"]
    assert events.count() == 3
    assert len(rows_of(page, "Download the whole record")) == len(site.record())
    page.reload()
    expect(page.get_by_role("status")).to_contain_text("from Wed 4 Jun 2031: 3 events")
    page.get_by_label("Last day").fill(str(TUESDAY))
    expect(page.locator(".fault")).to_have_text("The last day is before the first day.")
    page.get_by_label("First day").fill("")
    expect(events.first).to_contain_text("Tuesday 54")
    check_readable(page)
    site.ok("DELETE")


def test_an_hour_that_the_clocks_repeat_has_each_of_its_zones(own, page, set_time):
    site, day = site_of(own, "autumn"), date(2031, 11, 2)
    for offset in ("-04:00", "-05:00"):
        set_time(datetime.fromisoformat(f"{day}T01:20{offset}"))
        if offset == "-04:00":
            site.ok("PUT", "", sites.settings())
        site.assign([{"id": "1", "flight": "XA1", "risk_level": "low"}])
    site.change({"capacity": {"dog": 0}, "from": "2032-03-14T01:00", "until": "2032-03-14T04:00"})
    events = visit(page, own, site)
    lanes = events.filter(has_text="The lanes answered")
    expect(lanes.locator("time")).to_have_text([f"Sun 2 Nov 2031, 01:20 UTC−0{hours}:00" for hours in (5, 4)])
    expect(lanes.last).to_contain_text("from 01:00 UTC−04:00 until 01:00 UTC−05:00")
    expect(events.first).to_contain_text("01:00 UTC−05:00; until Sun 14 Mar 2032, 04:00 UTC−04:00")
    site.ok("DELETE")


def test_a_marshal_sites_record_says_whom_a_repair_moved(own, page, set_time):
    set_time(marshals.at(TUESDAY, "05:00"))
    site = site_of(own, "air")
    people = [{"id": MARKUP, "base": "DAL"}, {"id": "Bob", "base": "HOU"}]
    site.ok("PUT", "", {"kind": "marshals", "timezone": marshals.ZONE.key, "marshals": people})
    loaded = marshals.timetable("XA1 DAL HOU 08:00, XA2 HOU DAL 10:00, XB1 HOU DAL 08:00, XB2 DAL HOU 10:00", TUESDAY)
    site.ok("PUT", "/flights", {"flights": loaded})
    site.ok("GET", "/sheet", wait=60, base="HOU")
    site.ok("GET", "/sheet", wait=60, marshal="Bob")
    site.change({"marshal": MARKUP, "absent": True})
    events = visit(page, own, site)
    for part in ("base HOU", "marshal Bob"):
        expect(events.filter(has_text=f"roster for Tue 3 Jun 2031 was read, for the {part}.")).to_have_count(1)
    check_readable(page)
    expect(page.get_by_role("option", name="What the lanes did")).to_have_count(0)
    page.get_by_role("combobox").select_option(label="Repairs of rosters")
    expect(events).to_have_count(1)
    expect(events).to_contain_text(f"was repaired, and became version 2. It moved {MARKUP}.")
    expect(events.locator("time")).to_contain_text("UTC−05:00")
    press(page, "Record", "link")
    expect(events.last).to_contain_text("The site's settings were saved.")
    site.ok("DELETE")
