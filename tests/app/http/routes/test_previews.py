"""Previews, repeated days, and the checks on a site's new settings. All tables are invented."""

import json
from datetime import date, datetime

import pytest

from app.base.problems import Problem
from app.services.sites.previews import PreviewOptions, preview_flights
from app.sites.clock import instant_of
from app.timetables.checkpoints import for_a_site, still_invented
from tests.support import instances, sites
from tests.support.setup import codes

NOW = instant_of(datetime.fromisoformat("2031-03-07T06:00-05:00"))
TWO_AIRPORTS = (
    "date,flight,origin,departure,terminal|2031-03-07,XA1,EWR,9:00,A|2031-03-08,XA2,EWR,9:00,B|"
    "2031-03-09,XA3,LAX,9:00,7"
)


def preview(table, **options):
    return preview_flights(table.replace("|", "\n").encode(), PreviewOptions(**options), None, NOW, sites.LIMITS)


def test_a_preview_asks_for_the_airport_and_then_has_only_its_dates_terminals_and_zone():
    (fault,) = preview(TWO_AIRPORTS)["faults"]
    assert fault["question"] == "The table has 2 airports. Which is meant?"
    east, west = (preview(TWO_AIRPORTS, airport=airport) for airport in ("ewr", "LAX"))
    assert (east["survey"]["dates"], east["survey"]["terminals"]) == (["2031-03-07", "2031-03-08"], ["A", "B"])
    assert (west["timezone"], west["found"]["first_departure"]) == ("America/Los_Angeles", "2031-03-09T09:00:00-07:00")


def test_a_preview_tells_a_table_that_has_passed_from_one_that_never_ends():
    found = [
        preview(table, airport="EWR")["found"]
        for table in ("date,flight,departure|2031-03-07,XA1,5:00", "flight,departure,days|XA1,5:00,Mon-Fri")
    ]
    assert [(each["has_passed"], each["is_open_ended"]) for each in found] == [(True, False), (False, True)]


def test_a_preview_asks_whether_times_that_are_marked_as_utc_really_are():
    table = "flight,origin,departure|XA1,EWR,2031-03-08T14:00Z"
    (fault,) = preview(table)["faults"]
    departures = [preview(table, timezone=each["value"])["found"]["first_departure"] for each in fault["answers"]]
    assert departures == ["2031-03-08T09:00:00-05:00", "2031-03-08T14:00:00-05:00"]


def test_an_answer_that_only_the_user_knows_has_its_prefix():
    (fault,) = preview("flight,zz|XA1,7:00")["faults"]
    assert [(each["option"], each["prefix"], each["value"]) for each in fault["answers"]] == [
        ("column", "departure=", None)
    ]
    assert "`" not in fault["question"]


@pytest.mark.parametrize(
    ("kind", "table"),
    [
        ("screening", "flight,origin,departure|XA1,EWR,{}"),
        ("marshals", "flight,from,to,departure,arrival|XA1,EWR,BOS,{},{}"),
    ],
)
def test_a_repeated_day_keeps_its_local_times_across_a_change_of_the_clocks(kind, table):
    span = {"kind": kind, "date": date(2031, 1, 6), "repeat_from": date(2031, 3, 10), "repeat_until": date(2031, 3, 11)}
    found = preview(table.format("9:00", "10:00"), **span)["found"]
    assert (found["flights"], found["first_departure"]) == (2, "2031-03-10T09:00:00-04:00")
    assert (found["dates"], codes(found)[-1]) == ([{"first": "2031-03-10", "last": "2031-03-11"}], "day_repeated")
    span["repeat_from"] = date(2031, 3, 9)
    (fault,) = preview(table.format("2:30", "3:30"), **span)["faults"]
    assert [each["value"] for each in fault["answers"]] == ["earlier", "later"]
    assert preview(table.format("2:30", "3:30"), **span, clock_change="later")["found"]["flights"] == 3


@pytest.mark.parametrize(
    "options",
    [
        {"repeat_until": "2031-03-09"},
        {"date": "2031-03-08", "repeat_from": "2031-03-09"},
        {"date": "2031-03-08", "repeat_until": "2031-03-07"},
        {"date": "2013-11-27", "repeat_until": "2031-03-09"},
        {"date": "2031-03-08", "repeat_until": "9999-12-31"},
    ],
)
def test_dates_that_cannot_be_repeated_on_are_refused(options):
    with pytest.raises(Problem, match="repeat_"):
        PreviewOptions(**options).repeated_on(date(2031, 3, 7))


def test_invented_figures_are_known_by_value_whatever_they_are_called():
    checkpoint = for_a_site(2000)
    for each in checkpoint["resources"][:2] + checkpoint["risk_levels"][:2]:
        each["id"] += " renamed"
    rates, capacities = still_invented(checkpoint)
    assert (rates.text.endswith("(7 of 7) and its risk levels (4 of 4)."), capacities.count) == (True, 7)
    assert still_invented(checkpoint | {"invented": None}) == [rates]
    for each in checkpoint["resources"]:
        each |= {"capacity": each["capacity"] + 1, "detection": {"explosive": 0.99}}
    for each in checkpoint["risk_levels"]:
        each |= {"share": 0.3, "attacker_probability": 0.2}
    assert still_invented(checkpoint) == still_invented(checkpoint | {"invented": None}) == []


def test_a_site_refuses_a_team_with_no_checks_and_a_job_warns_of_it(service):
    settings = sites.settings()
    settings["checkpoint"]["teams"].append({"id": "waved", "resources": []})
    for answer in (
        service.http.put("/v1/sites/waved", json=settings),
        service.http.post("/v1/previews/settings", json=settings),
    ):
        assert [each["pointer"] for each in answer.json()["errors"]] == ["/checkpoint/teams/3/resources"]
    settings = sites.settings()
    del settings["checkpoint"]["resources"][0]["detection"]
    (notice,) = service.http.post("/v1/previews/settings", json=settings).json()["notices"]
    assert (notice["code"], notice["ids"]) == ("unscreened_teams", ["arch"])
    game = instances.checkpoint()
    game["teams"].append({"id": "waved", "resources": []})
    assert "unscreened_teams" in codes(service.solve(game)["result"])


def test_settings_are_replaced_only_if_they_are_still_those_that_were_read(service):
    site = sites.Remote(service.http, "matched")
    site.ok("PUT", "", sites.settings())
    tag = site.call("GET").headers["ETag"]
    answers = [site.call("PUT", "", sites.settings(lead_minutes=lead), {"If-Match": f"W/{tag}"}) for lead in (60, 70)]
    assert ([each.status_code for each in answers], site.ok("GET")["lead_minutes"]) == ([200, 409], 60)
    tag = site.call("GET").headers["ETag"]
    site.ok("DELETE")
    assert site.call("PUT", "", sites.settings(lead_minutes=60), {"If-Match": tag}).status_code == 409


def test_the_example_tables_are_previewed_and_nothing_is_stored(service):
    before = service.http.get("/v1/sites").json()["total"]
    routes, people = (service.http.get(f"/v1/examples/tables/{name}").content for name in ("routes", "marshals"))
    files = {"file": routes, "reading": json.dumps({"where": ["from!=DEN"]})}
    found = service.http.post("/v1/previews/flights?kind=marshals&days=7", files=files).json()["found"]
    assert found["origins"] == ["DAL", "HOU"]
    assert len(service.http.post("/v1/previews/marshals", content=people).json()["marshals"]) == 8
    assert service.http.get("/v1/examples/tables/other").status_code == 404
    assert service.http.get("/v1/sites").json()["total"] == before


def test_a_marshal_sites_table_with_no_way_home_is_warned_of():
    outward = "date,flight,from,to,departure,arrival|2031-03-08,XA1,DAL,HOU,8:00,9:00"
    found = [preview(outward + back, kind="marshals")["found"] for back in ("", "|2031-03-08,XA2,HOU,DAL,10:00,11:00")]
    assert list(map(codes, found)) == [["no_return_flights"], []]


def test_a_preview_notices_a_row_with_the_wrong_year():
    table = "date,flight,origin,departure|2031-03-08,XA1,EWR,9:00|{}-03-08,XA2,EWR,9:00"
    assert codes(preview(table.format(2030))["found"]) == ["past_dates"]
    (fault,) = preview(table.format(2037))["faults"]
    assert "2037-03-08" in fault["detail"]
