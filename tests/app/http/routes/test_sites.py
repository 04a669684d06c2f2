"""A site's routes on a real service: keys, news, the record, alarms, the quota and erasure."""

import asyncio
import csv
import hashlib
import io
import itertools
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from app import examples
from app.base.settings import Settings
from app.services.site_cache import SiteCache
from app.services.sites.transactions import transact
from app.store.connection import Store, digest
from app.store.sites import site_id
from testbed.service import Service, eventually
from testbed.sites import set_clock
from tests.support.described import misfits
from tests.support.sites import TUESDAY, WEDNESDAY, Remote, at, boarding_pass, flights, people, settings
from tests.support.stores import store_of

KEYS = {
    "api_keys": "north:n1,north:n2,south:s,tight:t",
    "draw_keys": "north:draw,north/gated:gated-draw",
    "lane_keys": "north:lane,north/gated:gated-lane",
}
THURSDAY, QUOTA = WEDNESDAY + timedelta(1), 3_000_000
NUMBERS = itertools.count()
SCANS = [{"id": f"p{n}", "flight": "XA3", "risk_level": ("low", "high")[n % 10 == 0]} for n in range(500)]


def bearer(key):
    return {"Authorization": f"Bearer {key}"}


def fingerprint(key):
    return hashlib.sha256(key.encode()).hexdigest()[:12]


def table(answer):
    assert answer.headers["Content-Type"].startswith("text/csv")
    return list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))


@pytest.fixture(scope="module")
def keyed(tmp_path_factory):
    with Service(tmp_path_factory.mktemp("sites"), max_owner_bytes=QUOTA, site_retention_days=30, **KEYS) as running:
        running.redis = store_of(running)
        yield running
        assert not [event for event in running.events() if event["level"] == "error"]


@pytest.fixture
def new(keyed):
    """Makes sites at 09:10 on Tuesday, and erases them afterwards."""
    made = []

    def create(name=None, key="n1", loaded=None, **own):
        made.append(Remote(keyed.http, name or f"site-{next(NUMBERS)}", bearer(key)))
        return made[-1].create(loaded or flights(TUESDAY, THURSDAY), **own)

    set_clock(keyed.redis, at(TUESDAY, "09:10"))
    yield create
    for site in made:
        site.call("DELETE")


def test_every_answer_fits_its_description(keyed, new):
    site = new()
    site.day("today")
    made = site.change(
        [{"capacity": {"dog": 0, "scanner": 0, "arch": 20}, "note": "Power cut"}, {"waiting": {"arch": 9}}], wait=60
    )
    late = site.change({"flight": "XA5", "date": str(TUESDAY), "departure": f"{TUESDAY}T19:00"}, wait=60)
    answers = [
        (site.ok("GET"), "SiteDetails"),
        (site.ok("PUT", "", site.ok("GET")), "SiteDetails"),
        (site.ok("PUT", "/flights", examples.EVERY_WEEK, days=3, confirm=True), "FlightsLoaded"),
        *((each, "ChangesMade") for each in (made, late, site.change({"arrivals_factor": 2, "what_if": True}))),
        *((each, "SiteChange") for each in site.ok("GET", "/changes")["items"]),
        (site.day(TUESDAY), "SiteDay"),
        (site.sheet(), "Sheet"),
        (site.ok("POST", "/assignments", {"passengers": [*SCANS[:2], {}]}), "SiteAssignments"),
        (site.ok("GET", "/audit"), "Audit"),
        *((each, "SiteEvent") for each in site.record()),
        *((each, "SiteStatus") for each in keyed.http.get("/v1/sites", headers=bearer("n1")).json()["items"]),
        (site.call("GET", "/days/2031-07-01").json(), "ProblemDetails"),
    ]
    assert [misfits(*each) for each in answers] == [[]] * len(answers)
    assert site.call("PUT", "", examples.site("small")).status_code == 200


def test_a_date_with_no_flights_is_a_409_that_names_those_with_some(keyed, new):
    site = new()
    set_clock(keyed.redis, at(WEDNESDAY, "09:10"))
    for tail in ("/sheet", "/days/today"):
        problem = site.call("GET", tail).json()
        assert (problem["status"], problem["code"], problem["dates"][0]["first"]) == (409, "no_flights", str(THURSDAY))
    assert all(answer["team"] and not answer["forecast"] for answer in site.assign(SCANS))


def test_each_key_may_do_only_its_own_work_at_its_own_sites(new):
    gated, other = new("gated"), new()
    job = f"/v1/jobs/{gated.day(TUESDAY)['job_id']}/current"

    def statuses(key, site):
        calls = [("GET", "/sheet", None), ("POST", "/assignments", {"passengers": SCANS[:1]}), ("GET", "/record", None)]
        return [site.call(*call, headers=bearer(key)).status_code for call in calls]

    assert statuses("n2", other) == [200, 200, 200]
    assert statuses("s", other) == [404, 404, 404]
    assert statuses("draw", other) == statuses("gated-draw", gated) == [200, 403, 403]
    assert statuses("lane", other) == statuses("gated-lane", gated) == [403, 200, 403]
    assert statuses("gated-draw", other) == statuses("gated-lane", other) == [403, 403, 403]
    assert [gated.http.get(job, headers=bearer(key)).status_code for key in ("lane", "gated-lane")] == [200, 403]
    for day, status in ((WEDNESDAY, 409), (THURSDAY, 403), (TUESDAY - timedelta(1), 403)):
        assert other.call("GET", "/sheet", headers=bearer("draw"), at=f"{day}T09:00").status_code == status
    assert other.http.get("/v1/sites", headers=bearer("s")).json()["total"] == 0


def test_a_sites_job_can_be_read_but_not_drawn_from_revised_or_erased(keyed, new):
    site = new()
    path = f"/v1/jobs/{site.day(TUESDAY)['job_id']}"
    job = keyed.http.get(path, headers=site.headers).json()
    assert (job["site"], job["result"]["deployments"]) == (site.name, [])
    assert keyed.http.get(f"{path}/report", headers=site.headers).status_code == 200
    person = {"id": "a", "window": "09:00", "target": "XA3", "risk_level": "low"}
    for route, body in {
        "POST /deployments": {},
        "PUT /deployments/monday": None,
        "POST /revisions": {"capacity": {"dog": 1}, "what_if": True},
        "POST /assignments": {"passengers": [person]},
        "POST /cancel": None,
        "DELETE ": None,
    }.items():
        method, tail = route.split(" ")
        problem = keyed.http.request(method, path + tail, json=body, headers=site.headers).json()
        assert (problem["code"], problem["site"]) == ("conflict", site.name)


def test_a_sheet_outlives_its_job_and_a_day_gets_another(keyed, new):
    site = new()
    sheet, job_id = site.sheet(at(THURSDAY, "09:10")), site.day(THURSDAY)["job_id"]
    keyed.redis.delete(f"watchbill:job:{job_id}")
    assert site.day(THURSDAY)["job_id"] != job_id
    assert site.sheet(at(THURSDAY, "09:10")) == sheet


def test_a_change_that_is_sent_twice_is_made_once(new):
    site, closure = new(), {"capacity": {"dog": 0}}
    first, again, other = (site.call("POST", "/changes", closure, {"Idempotency-Key": key}) for key in "aab")
    assert first.json() == again.json() != other.json()
    assert (
        site.call("POST", "/changes", {"capacity": {"dog": 1}}, {"Idempotency-Key": "a"}).json()["code"] == "conflict"
    )
    site.ok("DELETE", f"/changes/{first.json()['id']}")
    site.call("POST", "/changes", closure, {"Idempotency-Key": "a"})
    assert [each["id"] for each in site.ok("GET", "/changes")["items"]] == [other.json()["id"]]
    assert site.call("DELETE", "/changes/nothing").status_code == 404


def test_a_what_if_gives_the_cost_that_the_change_then_has_and_leaves_nothing(keyed, new):
    site, change = new(), {"capacity": {"scanner": 0}, "from": f"{THURSDAY}T14:00", "until": f"{THURSDAY}T17:00"}
    sheet = site.sheet()
    tried = site.change(change | {"what_if": True})
    assert not any(word in str(tried) for word in ("XA", "job_id", "rows"))
    assert (site.ok("GET", "/changes")["total"], site.sheet()) == (0, sheet)
    assert not any(job["what_if"] for job in keyed.http.get("/v1/jobs", headers=site.headers).json()["items"])
    ((expected,), (made,)) = tried["days"], site.change(change, wait=60)["days"]
    assert made["cost"] == pytest.approx(expected["cost"], abs=1e-3)
    assert (made["cost"] > 0.1, made["moved"] > 0, made["job_id"]) == (True, True, site.day(THURSDAY)["job_id"])


def test_a_waiting_caller_hears_of_each_change_and_of_nothing_else(keyed, new):
    site = new()
    tags = {
        tail: {"If-None-Match": f"W/{site.call('GET', tail).headers['ETag']}"} for tail in ("/sheet", "/days/today")
    }
    with ThreadPoolExecutor() as pool:
        waiting = [pool.submit(site.call, "GET", tail, None, tag, wait=60) for tail, tag in tags.items()]
        site.sheet(at(TUESDAY, "15:10"))
        site.assign(SCANS)
        site.ok("PUT", "/flights", {"flights": flights(TUESDAY)})
        site.change({"flight": "XA1", "date": str(THURSDAY), "cancelled": True}, wait=60)
        assert [site.call("GET", tail, None, tag, wait=0.1).status_code for tail, tag in tags.items()] == [304, 304]
        site.change({"capacity": {"dog": 0}})
        sheet, day = (each.result().json() for each in waiting)
        assert (sheet["version"], sheet["job_id"], "dog" in people(sheet["rows"], "team")) == (2, day["job_id"], False)
        following = pool.submit(
            site.call, "GET", "/sheet", None, {"If-None-Match": site.call("GET", "/sheet").headers["ETag"]}, wait=60
        )
        set_clock(keyed.redis, at(TUESDAY, "09:59:59.8"))
        assert following.result().json()["start"] == at(TUESDAY, "10:00").isoformat()


def test_a_sheet_as_csv_says_for_when_it_is_and_keeps_text_as_text(new):
    site = new("Tür%201%0D%0A%22", loaded=[{"flight": "=cmd()", "departure": f"{TUESDAY}T11:00", "passengers": 50}])
    busy, quiet = (site.call("GET", "/sheet", format="csv", at=f"{TUESDAY}T{time}") for time in ("09:30", "15:00"))
    assert {(row["start"], row["end"], row["flight"]) for row in table(busy)} == {
        (at(TUESDAY, "09:00").isoformat(), at(TUESDAY, "10:00").isoformat(), "'=cmd()")
    }
    assert [(row["start"], row["count"]) for row in table(quiet)] == [(at(TUESDAY, "15:00").isoformat(), "0")]
    assert busy.headers["Content-Disposition"].endswith("T%C3%BCr%201%0D%0A%22%202031-06-03T0900.csv")


def test_an_auditor_learns_what_was_in_force_who_changed_it_and_what_the_lanes_did(keyed, new):
    site = new()
    lane, colleague = (Remote(keyed.http, site.name, bearer(key)) for key in ("lane", "n2"))
    site.day(TUESDAY)
    set_clock(keyed.redis, at(TUESDAY, "10:05"))
    outage = colleague.change({"capacity": {"dog": 0}, "note": "Ill"})["id"]
    site.change({"capacity": {"arch": 1}, "from": f"{TUESDAY}T20:00", "until": f"{TUESDAY}T21:00"})
    sheet, given = site.sheet(), lane.assign([*SCANS, {"barcode": boarding_pass(4)}, {}])
    lane.assign(SCANS[:100])
    set_clock(keyed.redis, at(TUESDAY, "10:30"))
    open_window = site.ok("GET", "/audit", at=f"{TUESDAY}T10:20")["lanes"]
    site.ok("DELETE", f"/changes/{outage}")
    lane.assign(SCANS[:7])
    set_clock(keyed.redis, at(TUESDAY + timedelta(20), "12:00"))

    audit = site.ok("GET", "/audit", at=f"{TUESDAY}T10:20")
    ((change,), lanes) = audit["changes"], audit["lanes"]
    assert (change["id"], change["key"], change["withdrawn_by"]) == (outage, fingerprint("n2"), fingerprint("n1"))
    assert (audit["sheet"]["rows"], audit["plan"]["job_id"], audit["flights"]["key"]) == (
        sheet["rows"],
        sheet["job_id"],
        fingerprint("n1"),
    )
    assert [lanes[name] for name in ("count", "scans", "errors", "matches_odds", "keys")] == [
        501,
        602,
        1,
        True,
        {fingerprint("lane"): 602},
    ]
    counted = [{"count": 1, **answer} for answer in given[:-1]]
    assert (
        +people(lanes["counts"], "risk_level", "team")
        == people(counted, "risk_level", "team")
        == +people(open_window["counts"], "risk_level", "team")
    )
    assert sum(each["planned"] for each in lanes["counts"]) == pytest.approx(
        people(sheet["rows"], "date").total() * 25 / 55, abs=1
    )
    assert [site.ok("GET", "/audit", at=f"{TUESDAY}T{time}")["changes"] for time in ("10:04", "10:31")] == [[], []]
    assert site.ok("GET", "/audit", at=f"{TUESDAY}T11:20")["lanes"] is None
    assert site.call("GET", "/audit", at="2032-01-01T10:00").status_code == 422
    rows = table(site.call("GET", "/audit", at=f"{TUESDAY}T10:20", format="csv"))
    assert {row["event"] for row in rows} == {"audit", "settings", "flights", "change", "plan", "assigned", "sheet"}

    span = {"from": f"{TUESDAY}T10:00", "until": f"{TUESDAY}T10:29"}
    assert site.record(**span, limit=1) == site.record(**span)
    assert [event["count"] for event in site.record("assigned")] == [501, 7]
    assert [event["event"] for event in site.record("change", "withdrawal", "sheet", **span)] == [
        "change",
        "change",
        "sheet",
    ]
    assert sum(int(row["count"]) for row in table(site.call("GET", "/record", format="csv")) if row["count"]) == 508
    for secret in ("PASSENGER", "ABC123", "p499"):
        assert secret not in str(site.record()) + keyed.log.read_text()

    set_clock(keyed.redis, at(TUESDAY + timedelta(31), "12:00"))
    eventually(lambda: not site.record("change"))
    assert site.call("GET", "/sheet", at=f"{TUESDAY}T10:20").status_code == 409
    assert site.ok("GET", "/audit")["settings"]["settings"] == settings()


def test_an_operator_is_told_before_flights_run_out_and_when_a_day_cannot_be_planned(keyed, new):
    def gauges(key):
        families = text_string_to_metric_families(keyed.http.get("/metrics", headers=bearer(key)).text)
        return {
            (s.name, *s.labels.values()): s.value for family in families for s in family.samples if "site" in s.name
        }

    site = new('say "when"', loaded=flights(TUESDAY, WEDNESDAY))
    site.day(WEDNESDAY)
    assert keyed.http.get("/readyz?sites=true").json() == {"status": "ok"}
    set_clock(keyed.redis, at(WEDNESDAY, "06:00"))
    assert gauges("n1")["watchbill_site_flights_left_seconds", site.name] == pytest.approx(18 * 3600, abs=60)
    assert gauges("s").keys() == {
        ("watchbill_sites",),
        *((f"watchbill_worst_site_{name}",) for name in ("flights_left_seconds", "unplanned_seconds", "failing")),
    }
    assert (keyed.http.get("/readyz").status_code, keyed.http.get("/readyz?sites=true").status_code) == (200, 503)
    site.ok("PUT", "/flights", {"flights": flights(THURSDAY)})
    site.ok("PUT", "", settings(options={"time_limit": 1e-9}))
    site.change({"capacity": {"dog": 1}})
    eventually(lambda: gauges("n1")["watchbill_site_failing", site.name])
    assert "cannot be planned: 1" in keyed.http.get("/readyz?sites=true").json()["detail"]
    assert "could not be planned" in site.call("GET", "/sheet", wait=0).json()["detail"]
    assert all(answer["team"] for answer in site.assign(SCANS))
    site.ok("PUT", "", settings())
    site.day(THURSDAY)
    assert (keyed.http.get("/readyz?sites=true").status_code, gauges("s")["watchbill_worst_site_failing",]) == (200, 0)


def test_one_commit_may_write_more_pages_than_a_script_has_arguments(keyed, new):
    site = new()
    context = SimpleNamespace(
        store=Store(Settings(redis_url=f"unix://{keyed.store_socket()}")),
        sites=SiteCache(),
        key="",
        settings=Settings(),
    )

    def write_many(transaction):
        transaction.always = True
        for number in range(5000):
            transaction.site.write(f"spare:{number}", b"[%d]" % number)

    asyncio.run(transact(context, site_id("north", site.name), write_many))
    assert asyncio.run(transact(context, site_id("north", site.name), lambda each: each.site.page("spare:4999"))) == [
        4999
    ]


def test_a_site_counts_against_the_quota_but_goes_on_running_at_it(keyed, new):
    site = new(key="t")
    site.day(TUESDAY)
    owner = digest("tight")
    assert int(keyed.redis.hget("watchbill:usage", owner)) > 10_000
    keyed.redis.hincrby("watchbill:usage", owner, QUOTA)
    far = {"flights": flights(TUESDAY + timedelta(60))}
    refused = [
        site.call("PUT", "/flights", far),
        site.call("GET", f"/days/{THURSDAY}"),
        Remote(keyed.http, "more", site.headers).call("PUT", "", settings()),
    ]
    assert [each.status_code for each in refused] == [413] * 3
    site.ok("PUT", "/flights", {"flights": flights(WEDNESDAY)})
    made = site.call("POST", "/changes", {"flight": "XA1", "date": str(THURSDAY), "cancelled": True}, wait=60)
    assert (made.status_code, made.json()["id"]) == (202, site.ok("GET", "/changes")["items"][0]["id"])
    site.change({"capacity": {"dog": 0}})
    assert site.sheet()["rows"]
    assert site.sheet(at(WEDNESDAY, "09:10"))["rows"]
    keyed.redis.hincrby("watchbill:usage", owner, -QUOTA)


def test_a_site_is_erased_whole_but_for_a_note_and_another_of_its_name_starts_afresh(keyed, new):
    kept = new(key="s")
    sheet = kept.sheet()

    def stored():
        return {
            key for key in keyed.redis.scan_iter("watchbill:*") if not key.startswith(b"watchbill:owner")
        }, keyed.redis.hget("watchbill:usage", digest("north"))

    before = stored()
    for key in ("n1", "n2"):
        site = new(kept.name, key)
        assert [event["key"] for event in site.record("deleted", "sheet", "change")] == [fingerprint("n1")] * (
            key == "n2"
        )
        site.change({"capacity": {"dog": 9}}, wait=60)
        site.assign(SCANS)
        site.sheet()
        site.call("GET", f"/days/{THURSDAY}", wait=0)
        site.ok("DELETE")
    assert [(event["event"], event["key"]) for event in site.record()] == [
        ("deleted", fingerprint(key)) for key in ("n1", "n2")
    ]
    assert [site.call(method).status_code for method in ("GET", "DELETE")] == [404, 404]
    (left,) = stored()[0] - before[0] - {b"watchbill:leftovers"}
    assert (left.endswith(b":record"), keyed.redis.ttl(left) > 0, stored()[1], kept.sheet()) == (
        True,
        True,
        before[1],
        sheet,
    )
