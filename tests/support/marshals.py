"""A small invented airline, and a desk that drives a marshal site through its rules alone."""

from contextlib import contextmanager
from datetime import UTC, date, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import orjson

from app.base.problems import Problem
from app.intake import sites as intake
from app.intake.marshals import routed_flights_in
from app.messages.requests import JobRequest
from app.sites import upkeep, uploads
from app.sites.clock import instant_of
from app.sites.dates import require_flights
from app.sites.marshals.kind import Marshals
from app.sites.running import Part, Solved
from tests.support.sites import LIMITS
from workers.run import Run

ZONES = {
    code: ZoneInfo(zone)
    for zone, codes in {
        "America/Chicago": "DAL HOU",
        "America/Denver": "DEN",
        "America/Phoenix": "PHX",
        "America/New_York": "BWI",
        "America/Los_Angeles": "LAX",
        "Pacific/Honolulu": "HNL",
        "Australia/Sydney": "SYD",
        "Pacific/Auckland": "AKL",
    }.items()
    for code in codes.split()
}
ZONE = ZONES["DAL"]
MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (date(2031, 6, day) for day in range(2, 6))
RULES = {
    "max_legs": 4,
    "min_ground_minutes": 45,
    "max_ground_minutes": 360,
    "max_duty_minutes": 720,
    "min_rest_minutes": 600,
}
MINUTE, HOUR, DAY = timedelta(minutes=1), timedelta(hours=1), timedelta(days=1)


def at(day, time="00:00", airport="DAL"):
    """A local time as a datetime in UTC, so that sums count real hours."""
    return datetime.fromisoformat(f"{day}T{time}").replace(tzinfo=ZONES[airport]).astimezone(UTC)


def local(moment, airport):
    return moment.astimezone(ZONES[airport]).isoformat()


def leg(number, route, departure, minutes=60, **more):
    """A flight on a route like `DAL HOU`."""
    origin, destination = route.split()
    times = {"departure": local(departure, origin), "arrival": local(departure + minutes * MINUTE, destination)}
    return {"flight": number, "origin": origin, "destination": destination, "loss": 5, **times, **more}


def timetable(text, *days):
    """Flights of an hour on each day, from a text like `XA1 DAL HOU 08:00, ...`. Its times are those of Dallas."""
    rows = [each.split() for each in text.split(",")]
    return [leg(number, f"{a} {b}", at(day, time)) for day in days for number, a, b, time in rows]


def people(**counts):
    """So many marshals at each base, named like `DAL1`."""
    return [{"id": f"{base}{n + 1}", "base": base} for base, count in counts.items() for n in range(count)]


def tours(sheet):
    """The flight numbers of each marshal on a sheet, as one text."""
    found = {}
    for row in sheet["rows"]:
        found[row["marshal"]] = f"{found.get(row['marshal'], '')} {row['flight']}".strip()
    return found


@cache
def _solved(request):
    return Run(JobRequest.model_validate_json(request)).finish()


class Desk:
    """A marshal site with no I/O. Its pages are in a dictionary, and its days are solved in this process."""

    def __init__(self, loaded, marshals, now=None, secret="secret", rules=(), **own):
        self.pages, self.events, self.results, self.now = {}, [], {}, now or at(MONDAY, "12:00")
        self.settings = {"kind": "marshals", "timezone": ZONE.key}
        self.put(marshals=marshals, rules=RULES | dict(rules), **own)
        with self.open() as site:
            site.head.secret = secret
        if loaded:
            self.load(loaded)

    def draft(self, read=None):
        site = Marshals(read or dict(self.pages).get, instant_of(self.now))
        site.advance()
        return site

    @contextmanager
    def open(self, site=None):
        yield (site := site or self.draft())
        upkeep.next_due(site)
        # The clock stands still between calls, where a real one would move on.
        site.head.at = instant_of(self.now) - 1
        self.pages = {name: page for name, page in (self.pages | site.writes()).items() if page is not None}
        self.events += site.events

    def put(self, **changed):
        sent, read, notices = intake.read_settings(orjson.dumps(self.settings | changed), LIMITS)
        with self.open(None if self.pages else Marshals.create("desk", sent, instant_of(self.now), "")) as site:
            site.put_settings(sent, read, notices, is_new=not self.pages)
        self.settings = sent

    def load(self, loaded):
        with self.open() as site:
            upload = routed_flights_in(orjson.dumps({"flights": loaded}), LIMITS, site.settings)
            return uploads.load(site, upload, confirmed=True)

    def change(self, *sent):
        """Post changes. The answer has their `id`, the codes of their `notices`, and the issued `days` by date."""
        with self.open() as site:
            made = site.make_changes(self._read(sent), None)
            days = {date.fromisoformat(each["date"]): each for each in site.known_impacts(made)}
            return {"id": made[0].batch, "days": days, "notices": [each.code for each in site.doubts_about(made)]}

    def what_if(self, *sent):
        """As in a service, the drafts can read no further page once they know their days."""
        pages = dict(self.pages)
        before, after = (self.draft(cache(lambda name: pages.get(name))) for _ in range(2))
        made, reports = after.make_changes(self._read(sent), None), {}
        days, pages = after.days_touched(made, before), None
        for day in days:
            for site in (before, after):
                self._plan(site, day)
            reports[day] = after.impact(day, made, before.outlook(day), what_if=True)
        return reports

    def withdraw(self, answer):
        with self.open() as site:
            site.withdraw(answer["id"])

    def tend(self):
        """Solve today and tomorrow, as the service does by itself."""
        with self.open() as site:
            for day in upkeep.days_ahead(site):
                self._plan(site, day)

    def day(self, day):
        with self.open() as site:
            self._bring_up_to_date(site, day)
            return site.shown(day)

    def sheet(self, day, version=None, **part):
        with self.open() as site:
            instant, part = site.instant_of_sheet(str(day)), Part(**part)
            site.check_part(part, site.clock.date_of(instant))
            if not (found := site.looked_up(instant, version, part)):
                self._bring_up_to_date(site, day)
                found = site.serve(instant, part)
            return found.content()

    def _read(self, sent):
        return intake.read_changes(orjson.dumps(sent[0] if len(sent) == 1 else sent), "marshals", LIMITS)[1]

    def _bring_up_to_date(self, site, day):
        require_flights(site, day)
        if day >= site.today and not site.day(day).issued:
            if day - DAY in upkeep.days_ahead(site) or day - DAY in site.head.open_days:
                self._plan(site, day - DAY)
            self._plan(site, day)

    def _plan(self, site, day):
        while not site.is_current(day):
            job = site.order(day, LIMITS)
            try:
                solved = _solved(job.request)
            except Problem as problem:
                site.fail(day, problem)
                if site.day(day).failure:
                    raise
            else:
                self.results[job.id] = solved.result
                site.adopt(day, Solved(solved.result, orjson.loads(job.about), solved.plan))
                site.advance()
