"""The routes of a day's loads and changes."""

from datetime import date, timedelta

from app.messages.site_days import DayChanges, SiteDayLoads
from tests.support import marshals, sites

DAY = (date.today() + timedelta(40)).replace(day=20)
"""A later day on which the clocks do not change."""


def test_the_loads_come_with_the_day_and_serve_no_sheet_and_a_served_one_leaves_the_days_tag_alone(service):
    site = sites.Remote(service.http, "loads").create(sites.flights(DAY))
    made = site.change({"capacity": {"dog": 0}, "from": f"{DAY}T07:00", "until": f"{DAY}T08:00"})
    answer = site.call("GET", f"/days/{DAY}/loads", wait=60)
    day = site.call("GET", f"/days/{DAY}")
    assert len(SiteDayLoads.model_validate_json(answer.content).loads) == 24
    assert {name: value for name, value in answer.json().items() if name != "loads"} == day.json()
    assert site.record("sheet") == []
    site.sheet(sites.at(DAY, "07:00"))
    assert site.ok("GET", f"/days/{DAY}/loads")["loads"][7]["sheet_version"] == 1
    assert site.call("GET", f"/days/{DAY}").headers["ETag"] == day.headers["ETag"]
    changes = DayChanges.model_validate_json(site.call("GET", f"/days/{DAY}/changes").content).changes
    assert ([each.id for each in changes], site.ok("GET", "/days/today/changes")["changes"]) == ([made["id"]], [])
    refused = [
        site.call("GET", f"/days/{tail}").json()["code"] for tail in ("today/loads", "soon/loads", "soon/changes")
    ]
    assert refused == ["no_flights", "invalid_request", "invalid_request"]
    site.ok("DELETE")
    assert site.call("GET", "/days/today/changes").status_code == 404


def test_a_marshal_site_has_no_loads(service):
    site = sites.Remote(service.http, "no-loads")
    site.ok("PUT", "", {"kind": "marshals", "timezone": marshals.ZONE.key, "marshals": marshals.people(DAL=1)})
    site.ok("PUT", "/flights", {"flights": marshals.timetable("XA1 DAL HOU 08:00, XA2 HOU DAL 10:00", DAY)})
    assert site.call("GET", f"/days/{DAY}/loads", wait=60).json()["code"] == "conflict"
    site.ok("DELETE")
