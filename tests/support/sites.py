"""A small invented site, and two ways to drive one: through a real service, or through its rules alone."""

import copy
from collections import Counter
from contextlib import contextmanager
from datetime import date, datetime, timedelta

import orjson

from app.base.settings import Limits
from app.base.zones import ZoneInfo
from app.intake import sites as intake
from app.messages.requests import JobRequest
from app.sites import upkeep, uploads
from app.sites.clock import instant_of
from app.sites.running import Solved
from app.sites.screening.days import adoption, orders, passing, sheets, summary
from app.sites.screening.days.lines import Lines
from app.sites.screening.facts import editing
from app.sites.screening.kind import Screening
from app.sites.screening.lanes.assignments import Assigner
from app.sites.screening.lanes.lane import SiteLane
from workers.queues import with_least_queues
from workers.run import Run

ZONE = ZoneInfo("America/New_York")
LIMITS = Limits.model_construct()
TUESDAY, WEDNESDAY = date(2031, 6, 3), date(2031, 6, 4)
TEAMS = {"arch": ["arch"], "scanner": ["scanner"], "dog": ["arch", "dog"]}
CAPACITY = {"arch": 600, "scanner": 90, "dog": 60}
_SETTINGS = {
    "kind": "screening",
    "timezone": ZONE.key,
    "airport": "AAA",
    "checkpoint": {
        "attack_methods": ["on-body", "in-bag"],
        "risk_levels": [
            {"id": "high", "attacker_probability": 0.7, "share": 0.1, "marks": ["1"], "teams": ["scanner", "dog"]},
            {"id": "low", "attacker_probability": 0.3, "share": 0.9, "marks": ["", "0"]},
        ],
        "resources": [
            {"id": name, "capacity": CAPACITY[name], "detection": {"on-body": body, "in-bag": bag}}
            for name, body, bag in [("arch", 0.4, 0.3), ("scanner", 0.85, 0.6), ("dog", 0.7, 0.9)]
        ],
        "teams": [{"id": name, "resources": checks} for name, checks in TEAMS.items()],
    },
}


def settings(checkpoint=None, **more):
    own = copy.deepcopy(_SETTINGS)
    own["checkpoint"] |= checkpoint or {}
    return own | more


def at(day, time):
    """A local time as a datetime."""
    return datetime.fromisoformat(f"{day}T{time}").replace(tzinfo=ZONE)


def flights(*days, times=("08:00", "09:30", "11:00", "12:30", "17:00")):
    """XA1 and on, with 100 people more than ten times their number, on each of the days."""
    return [
        {"flight": f"XA{n}", "departure": f"{day}T{time}", "passengers": 100 + 10 * n, "loss": n}
        for day in days
        for n, time in enumerate(times, 1)
    ]


def boarding_pass(flight=3, day=TUESDAY, sequence=1, mark=None, name="TEST/PASSENGER", seat="012A", origin="AAA"):
    """An invented pass. With a `mark`, it has the optional part that holds one."""
    optional = "" if mark is None else f">600{14:02X}0011234567890{mark}"
    leg = f"ABC123 {origin}BBBXA {flight:04} {day.timetuple().tm_yday:03}Y{seat}{sequence:04} 1{len(optional):02X}"
    return f"M1{name:20}E{leg}{optional}"


def people(rows, *by):
    """The people in a sheet's rows, by the values of these columns."""
    counts = Counter()
    for row in rows:
        counts[row[by[0]] if len(by) == 1 else tuple(row[name] for name in by)] += row["count"]
    return counts


class Desk:
    """A site's rules with no I/O. Its pages are in a dictionary, and its days are solved in this process."""

    def __init__(self, loaded=(), now=None, secret="secret", **own):
        self.pages, self.events, self.jobs, self.key = {}, [], {}, ""
        self.now = now or at(TUESDAY - timedelta(1), "12:00")
        self.put(settings(**own))
        with self.open() as site:
            site.head.secret = secret
        if loaded:
            self.load(loaded)

    @contextmanager
    def open(self, site=None):
        site = site or Screening(dict(self.pages).get, instant_of(self.now), self.key)
        passing.advance(site)
        yield site
        self.due = upkeep.next_due(site)
        self.status = upkeep.status(site, self.due)
        site.head.at = site.now
        self.pages = {name: page for name, page in (self.pages | site.writes()).items() if page is not None}
        self.events += site.events

    def put(self, sent):
        sent, read, notices = intake.read_settings(orjson.dumps(sent), LIMITS)
        with self.open(None if self.pages else Screening.create("desk", sent, instant_of(self.now), self.key)) as site:
            site.put_settings(sent, read, notices, is_new=not self.pages)

    def load(self, loaded, *, confirmed=False, **more):
        with self.open() as site:
            upload = intake.flights_in(orjson.dumps({"flights": loaded, **more}), LIMITS, site.settings.timezone)
            return uploads.load(site, upload, confirmed=confirmed)

    def change(self, *sent):
        with self.open() as site:
            _, listed = intake.read_changes(orjson.dumps(sent[0] if len(sent) == 1 else sent), "screening", LIMITS)
            made = site.make_changes(listed, None)
        return made[0].batch

    def withdraw(self, change):
        with self.open() as site:
            editing.withdraw(site, change)

    def order(self, day):
        with self.open() as site:
            return orders.place(site, day, LIMITS)

    def finish(self, day, job):
        lines, game = Lines.model_validate_json(job.lines), JobRequest.model_validate_json(job.request).game
        request, notices = with_least_queues(job.request, game, lines)
        solved = Run(JobRequest.model_validate_json(request)).finish(None, notices)
        self.jobs[job.id] = {"request": orjson.loads(request), "result": solved.result}
        with self.open() as site:
            assert orders.is_on_order(site, day)
            adoption.adopt(site, day, Solved(solved.result, orjson.loads(job.about), solved.plan, job.lines))

    def is_current(self, day):
        with self.open() as site:
            return orders.is_current(site, day)

    def day(self, day):
        with self.open() as site:
            is_past = day < site.today
        if not (is_past or self.is_current(day)):
            self.finish(day, self.order(day))
        with self.open() as site:
            return summary.shown(site, day)

    def sheet(self, when=None, *, solve=True):
        when = when or self.now
        if solve:
            self.day(when.astimezone(ZONE).date())
        with self.open() as site:
            instant = site.now if when == self.now else instant_of(when)
            if instant < site.head.since:
                return sheets.shown(site, sheets.served_at(site, instant))
            day = site.clock.date_of(instant)
            served = sheets.serve(site, day, site.layout(day).at(instant))
            return served and sheets.shown(site, served)

    def windows(self, day):
        """The windows that are left of the day, by their local times."""
        with self.open() as site:
            return {site.clock.time_of_day(window.start): window for window in site.layout(day).windows}

    def assigner(self, terminal=None):
        site = Screening(self.pages.get, instant_of(self.now))
        return Assigner(SiteLane.of(site), site.now, terminal)

    def assign(self, passengers, terminal=None):
        read, _ = intake.read_passengers(orjson.dumps({"passengers": passengers}), LIMITS)
        return list(map(self.assigner(terminal).answer, read))


class Remote:
    """A site at a running service. Answers that are not a success raise, unless `call` is used."""

    def __init__(self, http, name, headers=None):
        self.http, self.name, self.path, self.headers = http, name, f"/v1/sites/{name}", headers or {}

    def call(self, method, tail="", body=None, headers=None, **params):
        content = {"content": body} if isinstance(body, bytes | str) else {"json": body}
        return self.http.request(
            method, self.path + tail, params=params, headers=self.headers | (headers or {}), **content
        )

    def ok(self, method, tail="", body=None, **params):
        answer = self.call(method, tail, body, **params)
        assert answer.is_success, answer.text
        return answer.json() if answer.content else None

    def create(self, loaded, **own):
        self.ok("PUT", "", settings(**own))
        self.ok("PUT", "/flights", {"flights": loaded})
        return self

    def change(self, change, **params):
        return self.ok("POST", "/changes", change, **params)

    def day(self, day):
        return self.ok("GET", f"/days/{day}", wait=60)

    def sheet(self, when=None):
        return self.ok("GET", "/sheet", wait=60, **({"at": when.isoformat()} if when else {}))

    def assign(self, passengers):
        return self.ok("POST", "/assignments", {"passengers": passengers})["assignments"]

    def record(self, *events, **params):
        items = (page := self.ok("GET", "/record", **params))["items"]
        while page["next"]:
            items += (page := self.http.get(page["next"], headers=self.headers).json())["items"]
        return [item for item in items if not events or item["event"] in events]
