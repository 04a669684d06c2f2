"""Marshal sites on a real service: their descriptions, their sheets' forms, and keys that read only a part."""

import csv
import itertools
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest

from testbed.service import Service
from testbed.sites import set_clock
from tests.support.browsers import printed, watched_page
from tests.support.described import DOCUMENT, misfits
from tests.support.hints import fits
from tests.support.stores import store_of
from watchbill import types

DAYS = TODAY, TOMORROW, SUNDAY = "2027-03-12", "2027-03-13", "2027-03-14"
ANN, BOB, CY = "Ann", "Bob", '=<b>"Çy"'
"""Ann and Cy are at DAL, and Cy is always off. Bob is at HOU. Each base has one tour, so the roster is known."""
LIMITS = {"dal": "air/base=dal", "ann": "air/marshal=Ann", "typo": "air/marshal=Bo", "sea": "sea/marshal=Bob"}
ROUTES = [
    ("XA1", "DAL", "DEN", "19:00", "20:05"),
    ("XA2", "DEN", "DAL", "21:30", None),
    ("XB1", "HOU", "MCI", "08:00", "10:00"),
    ("XB2", "MCI", "HOU", "11:00", "13:00"),
]


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    limited = ",".join(f"north/{limit}:{key}" for key, limit in LIMITS.items())
    with Service(tmp_path_factory.mktemp("marshals"), api_keys="north:full", draw_keys=limited) as running:
        running.redis = store_of(running)
        yield running
        assert not [event for event in running.events() if event["level"] == "error"]


class Calls:
    def __init__(self, service, name):
        self.service, self.path = service, f"/v1/sites/{name}"

    def call(self, method, tail="", json=None, key="full", headers=None, content=None, **query):
        headers = {"Authorization": f"Bearer {key}"} | (headers or {})
        return self.service.http.request(
            method, self.path + tail, json=json, content=content, params=query, headers=headers
        )

    def ok(self, *arguments, **more):
        answer = self.call(*arguments, **more)
        assert answer.is_success, answer.text
        return answer.json()

    def sheet(self, key="full", tag=None, **query):
        return self.call("GET", "/sheet", key=key, headers=tag and {"If-None-Match": tag}, **query)

    def change(self, **fields):
        return self.ok("POST", "/changes", fields)

    def set_time(self, time):
        set_clock(self.service.redis, datetime.fromisoformat(f"{time}-06:00"))

    def create(self, more=()):
        self.set_time(f"{TODAY}T05:00")
        people = [
            {"id": ANN, "base": "DAL"},
            {"id": BOB, "base": "HOU"},
            {"id": CY, "base": "DAL", "days_off": ["Mon-Sun"]},
        ]
        self.ok("PUT", "", {"kind": "marshals", "timezone": "America/Chicago", "marshals": [*people, *more]})
        flights = [
            {"flight": number, "origin": origin, "destination": to, "departure": f"{day}T{leaves}", "loss": 5}
            | {"arrival": f"{day}T{lands}" if lands else f"{following}T00:30"}
            for day, following in itertools.pairwise([*DAYS, "2027-03-15"])
            for number, origin, to, leaves, lands in ROUTES
        ]
        self.ok("PUT", "/flights", {"flights": flights})
        self.ok("GET", "/sheet")
        return self

    def strand_ann(self):
        self.set_time(f"{TODAY}T19:30")
        return self.change(flight="XA2", date=TODAY, cancelled=True)


@pytest.fixture
def site(keyed):
    yield (site := Calls(keyed, "air")).create()
    site.call("DELETE")


@pytest.fixture
def other(keyed):
    yield (site := Calls(keyed, "sea"))
    site.call("DELETE")


def table(answer):
    return list(csv.DictReader(answer.content.decode("utf-8-sig").splitlines()))


def names(answer):
    return {row["marshal"] for row in answer.json()["rows"]}


def examples_of(method, tail, media="application/json"):
    found = DOCUMENT["paths"]["/v1/sites/{site}" + tail][method]["requestBody"]["content"][media]
    return {name: each["value"] for name, each in found["examples"].items()}


def test_every_answer_fits_its_description_and_has_no_other_field(site):
    added = {"origin": "AUS", "destination": "SAT", "departure": f"{TODAY}T22:00", "arrival": f"{TODAY}T23:00"}
    made = [
        site.ok("POST", "/changes", {"marshal": BOB, "absent": True, "what_if": True, "until": f"{TODAY}T23:00"}),
        site.change(marshal=BOB, absent=True, note="Flu"),
        site.change(flight="XC1", min_coverage=1, loss=2, seats=90, **added),
        site.strand_ann(),
        site.ok("POST", "/changes", {"marshal": ANN, "at_base": f"{TOMORROW}T08:00"}, wait=30),
    ]
    assert (made[1]["days"][0]["counts"], made[3]["days"][0]["stranded"][0]["airport"]) == (
        {"moved": 1, "bare": 2, "required_bare": 0, "stranded": 0},
        "DEN",
    )
    assert [day["issued"] for day in made[4]["days"]] == [False, False]
    answers = {
        "ChangesMade": made,
        "MarshalSiteDetails": [site.ok("GET"), site.ok("PUT", "", site.ok("GET"))],
        "RosterSheet": [site.ok("GET", "/sheet", marshal=ANN), site.ok("GET", "/sheet", base="HOU")],
        "RosterDay": [site.ok("GET", "/days/today")],
        "MarshalSiteChange": site.ok("GET", "/changes")["items"],
        "Audit": [site.ok("GET", "/audit")],
        "FlightsLoaded": [site.ok("PUT", "/flights", {"flights": [], "dates": [SUNDAY]}, confirm=True)],
        "SiteEvent": (events := site.ok("GET", "/record")["items"]),
        "SiteStatus": site.service.http.get("/v1/sites", headers={"Authorization": "Bearer full"}).json()["items"],
    }
    assert answers["RosterDay"][0]["shortfalls"]
    job = site.service.http.get(f"/v1/jobs/{made[1]['days'][0]['job_id']}", headers={"Authorization": "Bearer full"})
    assert (job.json()["kind"], misfits(job.json(), "Job")) == ("tours", [])
    assert {"moved", "marshal", "base"} <= {field for event in events for field in event}
    for schema, own in answers.items():
        for answer in own:
            assert misfits(answer, schema) == [], schema
            assert fits(answer, getattr(types, schema)), (schema, answer)


@pytest.mark.long
@pytest.mark.parametrize("kind", ["checkpoint", "marshals"])
def test_the_examples_in_swagger_work(other, kind):
    other.set_time(f"{TODAY}T03:00")
    other.ok("PUT", "", examples_of("put", "")[kind])
    if kind == "marshals":
        other.ok("PUT", "/marshals", examples_of("put", "/marshals")[kind])
    other.ok("PUT", "/flights", examples_of("put", "/flights")[kind])
    for name, change in examples_of("post", "/changes").items():
        if name.startswith(kind):
            other.ok("POST", "/changes", change)
    other.ok("PUT", "/flights", content=examples_of("put", "/flights", "text/csv")[kind], days=2)
    page = other.sheet(format="html", at=f"{TODAY}T07:00")
    assert ("<td>XA101</td>" if kind == "checkpoint" else "Base DAL") in page.text
    if kind == "checkpoint":
        assert other.call("PUT", "/marshals", {"marshals": []}).status_code == 409
        assert other.sheet("sea").status_code == 403


def test_marshals_are_loaded_from_a_table_and_the_roster_follows(site):
    content = "who;home;off\nAnn;DAL;01/04/2027\nZoë;HOU;\n".encode("cp1252")
    options = {"column": ["id=who", "base=home", "days_off=off"], "encoding": "cp1252", "date_order": "dmy"}
    assert site.ok("PUT", "/marshals", content=content, **options)["marshals"] == [
        {"id": ANN, "base": "DAL", "days_off": ["2027-04-01"]},
        {"id": "Zoë", "base": "HOU"},
    ]
    assert names(site.sheet()) == {ANN, "Zoë"}
    assert site.call("PUT", "/marshals", content=content, where="a=b", **options).status_code == 422
    twice = site.call("PUT", "/marshals", {"marshals": [{"id": ANN, "base": "DAL"}] * 2})
    assert twice.json()["errors"][0]["pointer"] == "/marshals/1/id"


def test_csv_and_the_page_say_for_when_they_are_and_keep_text_as_text(site):
    rows, idle = table(site.sheet(format="csv")), site.sheet(format="csv", marshal=CY)
    assert [(row["marshal"], row["flight"]) for row in rows] == [(ANN, "XA1"), (ANN, "XA2"), (BOB, "XB1"), (BOB, "XB2")]
    assert {(row["start"][:10], row["version"]) for row in rows + table(idle)} == {(TODAY, "1")}
    assert [(row["marshal"], row["flight"], row["note"][:7]) for row in table(idle)] == [(f"'{CY}", "", "No duty")]
    assert idle.headers["Content-Disposition"].endswith("air%202027-03-12%20%3D%3Cb%3E%22%C3%87y%22.csv")
    page = site.sheet(format="html", base="DAL")
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    for text in ("air: Friday 2027-03-12", "Base DAL · Version 1", "<td>21:30</td><td>DAL</td><td>00:30 +1</td>"):
        assert text in page.text
    assert "Day off:</strong> =&lt;b&gt;" in page.text
    assert "<b>" not in site.sheet(format="html", marshal=CY).text
    site.strand_ann()
    assert [row["stranded_at"] for row in table(site.sheet(format="csv", marshal=ANN))] == ["DEN"]
    for day in (TODAY, TOMORROW):
        assert "Ann is stranded at DEN" in site.sheet(format="html", at=day).text


def test_the_page_says_why_each_marshal_of_its_own_part_has_no_duty(site):
    more = [{"id": "Dee", "base": "DAL"}, {"id": "Eve", "base": "HOU"}]
    site.ok("PUT", "/marshals", {"marshals": [*site.ok("GET")["marshals"], *more]})
    site.change(marshal="Eve", absent=True, until=f"{TODAY}T15:00")
    wanted = ["Sick or away:</strong> Eve (from 05:00 until 15:00, site time)", "Free, with no duty:</strong> Dee"]
    whole, part = (site.sheet(key, format="html").text for key in ("full", "dal"))
    assert ([each in whole for each in wanted], wanted[1] in part, "Eve" in part) == ([True, True], True, False)
    site.set_time(f"{TODAY}T19:30")
    site.change(marshal=ANN, absent=True)
    assert "Ann is stranded at DEN: this duty does not end at the base." in site.sheet(format="html").text


def test_each_form_has_a_tag_that_changes_with_what_it_shows(site):
    tags = {form: site.sheet(format=form).headers["ETag"] for form in ("json", "csv", "html")}
    for form, (own, tag) in itertools.product(tags, tags.items()):
        assert site.sheet(format=form, tag=tag).status_code == (304 if own == form else 200)
    site.ok("PUT", "/marshals", {"marshals": [each for each in site.ok("GET")["marshals"] if each["id"] != CY]})
    assert [site.sheet(format=form, tag=tag).status_code for form, tag in tags.items()] == [304, 304, 200]
    site.change(marshal=BOB, absent=True)
    assert [site.sheet(format=form, tag=tag).status_code for form, tag in tags.items()] == [200] * 3


def test_a_limited_key_reads_its_own_part_and_cannot_tell_who_else_exists(site, other):
    other.create()
    assert [names(each) for each in (site.sheet("dal"), site.sheet("ann"), other.sheet("sea"))] == [{ANN}, {ANN}, {BOB}]
    assert names(site.sheet("dal", marshal=CY)) == set()
    assert site.sheet("dal", base="dal", marshal=ANN).json() == site.sheet("ann", marshal=ANN).json()
    for key, form in itertools.product(("dal", "ann"), ("json", "csv", "html")):
        text = site.sheet(key, format=form).text
        assert ("XA1" in text, BOB in text, "HOU" in text, "Çy" in text and key == "ann") == (True, False, False, False)
        asked = [{"marshal": name} for name in (BOB, "Bo", "")] + [{"base": name} for name in ("HOU", "HO", "")]
        ((status, text),) = {(a.status_code, a.text) for a in (site.sheet(key, format=form, **each) for each in asked)}
        assert (status, BOB in text) == (403, False)
    refused = [site.sheet("ann", marshal=CY), site.sheet("ann", base="DAL"), site.sheet("typo")]
    refused += [site.sheet("sea"), other.sheet("dal"), site.sheet("dal", at=SUNDAY)]
    assert [(each.status_code, BOB in each.text) for each in refused] == [(403, False)] * 6
    for path, methods in DOCUMENT["paths"].items():
        url = path.format(site="air", id=site.sheet().json()["job_id"], name="x", date="today")
        for method in methods if path.startswith(("/v1", "/metrics")) and not path.endswith(("/sheet", "/key")) else ():
            assert site.service.http.request(method, url, headers={"Authorization": "Bearer dal"}).status_code == 403
    site.ok("GET", "/sheet", at=SUNDAY)
    assert names(site.sheet("ann", at=SUNDAY)) == {ANN}


def test_a_limited_key_hears_of_no_change_but_its_own(site):
    def seen():
        queries = [{"format": "csv"}, {"format": "html"}, {}, {"version": 1}, {"version": 2}, {"version": 9}]
        answers = (site.sheet(key, **query) for key in ("dal", "ann") for query in queries)
        return [(each.status_code, each.headers.get("ETag"), each.text) for each in answers]

    before, first = seen(), site.sheet("ann")
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(site.sheet, "ann", first.headers["ETag"], wait=30)
        site.change(marshal=BOB, absent=True)
        assert (seen(), waiting.done()) == (before, False)
        site.change(flight="XA1", date=TODAY, departure=f"{TODAY}T19:10")
        new = waiting.result().json()
    assert (new["version"], site.sheet().json()["version"]) == (2, 3)
    assert [site.sheet("ann", version=each).json() for each in (1, 2)] == [first.json(), new]


def test_yesterday_is_open_to_a_limited_key_only_while_its_own_duty_lasts(site, other):
    other.create()
    site.set_time(f"{TOMORROW}T00:10")
    assert (names(site.sheet("ann", at=TODAY)), other.sheet("sea", at=TODAY).status_code) == ({ANN}, 403)


@pytest.mark.long
def test_no_duty_is_split_across_printed_pages(other, browser, system_program):
    other.set_time(f"{TODAY}T05:00")
    people = [{"id": f"M{n:02}", "base": "DAL"} for n in range(60)]
    other.ok("PUT", "", {"kind": "marshals", "timezone": "America/Chicago", "marshals": people})
    flights = [
        {"flight": f"XA{n + 10}{leg}", "origin": origin, "destination": to, "loss": 5}
        | {"departure": f"{TODAY}T{8 + 2 * leg:02}:{n:02}", "arrival": f"{TODAY}T{9 + 2 * leg:02}:{n:02}"}
        for n in range(60)
        for leg, (origin, to) in enumerate(itertools.pairwise(["DAL", "HOU", "MCI", "DAL"]))
    ]
    other.ok("PUT", "/flights", {"flights": flights})
    headers = {"Authorization": "Bearer full"}
    with watched_page(browser, other.service.url, extra_http_headers=headers) as page:
        page.goto(f"{other.service.url}{other.path}/sheet?format=html")
        pages = printed(page, system_program("pdftotext"))
    assert len(pages) > 2
    for text in pages:
        assert f"sea · {TODAY} · Base DAL · Version 1" in text
        assert text.count("XA") == 3 * sum(each["id"] in text for each in people) > 0


def test_a_days_job_is_kept_until_after_the_day_that_it_was_issued_for(site):
    site.sheet(at=SUNDAY)
    left = {day: site.service.redis.ttl(f"watchbill:job:{site.ok('GET', f'/days/{day}')['job_id']}") for day in DAYS}
    hours = {day: round(seconds / 3600 - 7 * 24) for day, seconds in left.items()}
    assert hours == {TODAY: 19, TOMORROW: 0, SUNDAY: 19 + 24 + 23}


def test_a_repeated_call_does_not_claim_that_a_day_issued_since_cost_nothing(site):
    absence, key = {"marshal": BOB, "absent": True, "from": f"{TOMORROW}T00:00"}, {"Idempotency-Key": "sick"}
    assert site.ok("POST", "/changes", absence, headers=key, wait=60)["days"][0]["cost"] == 5
    site.sheet(at=TOMORROW)
    assert site.ok("POST", "/changes", absence, headers=key)["days"][0]["cost"] is None


def test_an_audits_table_says_who_flies_each_leg(site):
    rows = table(site.call("GET", "/audit", format="csv"))
    flown = {(row["marshal"], row["flight"], row["origin"]) for row in rows if row["event"] == "sheet"}
    assert flown == {(ANN, "XA1", "DAL"), (ANN, "XA2", "DEN"), (BOB, "XB1", "HOU"), (BOB, "XB2", "MCI")}
