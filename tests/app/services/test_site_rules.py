"""The seven rules of a site, over random changes, withdrawals, restarts and steps of the clock.

Two API processes and two supervisors share one store, and each call goes to either. `Story` keeps its own account of
what was posted, and shares no code with the product.
"""

import math
import random
from collections import Counter
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise

import pytest

from testbed.service import Service, eventually
from testbed.sites import set_clock
from tests.support.sites import CAPACITY, TEAMS, TUESDAY, ZONE, Remote, at, flights, people
from tests.support.stores import store_of
from workers.verify.checks import verify

HOUR, DAY, NEVER = timedelta(hours=1), timedelta(days=1), datetime(2100, 1, 1, tzinfo=UTC)
EVES = [date(2031, 3, 8), date(2031, 11, 1), TUESDAY]
"""The days before the clocks go forward and back, and an ordinary one."""
TIMES = ("00:40", "03:30", "07:00", "09:00", "11:00", "13:00", "15:30", "18:00", "21:00", "23:30")
COMING = 3.6 * HOUR
instant = datetime.fromisoformat


def ends(change):
    return instant(change["until"]) if change["until"] else NEVER


class Pair:
    """Two whole services on one store."""

    def __init__(self, services, rng):
        self.services, self.rng, self.resting = services, rng, None

    def request(self, *args, **more):
        return self.rng.choice([each for each in self.services if each is not self.resting]).http.request(*args, **more)

    def get(self, *args, **more):
        return self.request("GET", *args, **more)

    def restart_one(self):
        self.wake()
        self.resting = self.rng.choice(self.services)
        self.resting.children("api")[0].kill()

    def wake(self):
        if self.resting:
            eventually(lambda: self.resting.http.get("/healthz").is_success)
        self.resting = None


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    with (
        Service(tmp_path_factory.mktemp("first")) as first,
        Service(tmp_path_factory.mktemp("second"), redis_url=f"unix://{first.store_socket()}") as second,
    ):
        yield first, second


class Story:
    def __init__(self, services, seed):
        self.rng, self.redis = random.Random(seed), store_of(services[0])
        self.pair, first = Pair(services, random.Random(seed)), EVES[seed % 3]
        self.days = [first + n * DAY for n in range(5)]
        self.move_to(at(first, self.rng.choice(["07:10", "19:40"])).astimezone(UTC))
        self.table = flights(*self.days, times=TIMES)
        self.site = Remote(self.pair, f"story-{seed}").create(self.table, window_minutes=self.rng.choice([60, 60, 120]))
        self.changes, self.withdrawn, self.seen, self.served, self.restarts = [], [], [], {}, 0

    def move_to(self, now):
        set_clock(self.redis, now)
        self.now = now

    def soon(self, hours=9):
        """A time at a multiple of ten minutes, at least two minutes from now."""
        later = self.now + timedelta(minutes=12 + self.rng.uniform(0, 60 * hours))
        return later.replace(minute=later.minute // 10 * 10, second=0, microsecond=0)

    # What was posted

    def timed(self, field, when):
        """The values of the standing changes that hold at that time, oldest first."""
        holding = (c for c in self.changes if field in c and instant(c["from"]) <= when < ends(c))
        return [change[field] for change in holding]

    def rates(self, when):
        return CAPACITY | {name: rate for capacity in self.timed("capacity", when) for name, rate in capacity.items()}

    def usable(self, level, when):
        allowed = [["scanner", "dog"], *self.timed("teams", when)][-1] if level == "high" else TEAMS
        return {team for team in allowed if all(self.rates(when)[check] for check in TEAMS[team])}

    def flights(self, changes=None):
        found = {
            (f["flight"], f["departure"][:10]): f | {"departure": at(*f["departure"].split("T"))} for f in self.table
        }
        for change in self.changes if changes is None else changes:
            if "flight" in change and ((key := (change["flight"], change["date"])) in found or "loss" in change):
                found[key] = found.get(key, {}) | change
                if "departure" in change:
                    found[key]["departure"] = instant(change["departure"])
        return found

    def times_of(self, key):
        own = [c for c in self.changes + self.withdrawn if (c.get("flight"), c.get("date")) == key and "departure" in c]
        return [instant(c["departure"]) for c in own] + [
            f["departure"] for k, f in self.flights([]).items() if k == key
        ]

    def touching(self, start, end):
        """The changes that may bear on a span. One to a flight whose people were coming does so even if withdrawn."""
        for change in self.changes + self.withdrawn:
            if "flight" in change:
                times = self.times_of((change["flight"], change["date"]))
                is_near = any(start < time and time - COMING < end for time in times)
                if is_near and (change in self.changes or min(times) - COMING < change["withdrawn"]):
                    yield change["id"], change in self.changes
            elif change in self.changes and instant(change["from"]) < end + HOUR and start - HOUR < ends(change):
                yield change["id"], True

    # Steps

    def post(self):
        rng, span = self.rng, {"from": self.soon(5).isoformat()} if self.rng.random() < 0.6 else {}
        if rng.random() < 0.85:
            span["until"] = (
                instant(span.get("from", self.soon(0).isoformat())) + rng.randint(2, 20) * HOUR / 6
            ).isoformat()
        near = [key for key, flight in self.flights().items() if -2 * HOUR < flight["departure"] - self.now < 9 * HOUR]
        number, day = rng.choice(near)
        change = rng.choice(
            [
                {"capacity": {rng.choice(list(CAPACITY)): 0}, **span},
                {"capacity": {rng.choice(["scanner", "dog"]): 0, "arch": rng.choice([15, 700])}, **span},
                {"capacity": {"scanner": 0, "dog": rng.choice([0, 200])}, **span},
                {"risk_level": "high", "teams": rng.choice([["arch"], ["dog"]]), **span},
                {"flight": number, "date": day, "departure": self.soon().isoformat()},
                {"flight": number, "date": day, "cancelled": True},
                {
                    "flight": f"ZQ{rng.randrange(9999)}",
                    "departure": self.soon().isoformat(),
                    "passengers": 70,
                    "loss": 6,
                },
            ]
        )
        (made,) = self.site.change(change)["changes"]
        assert instant(made.get("from", made["at"])) >= self.now
        self.changes.append(made)
        self.move_to(max(self.now, instant(made["at"])) + timedelta(seconds=30))

    def withdraw(self):
        if self.changes:
            change = self.changes.pop(self.rng.randrange(len(self.changes)))
            self.site.ok("DELETE", f"/changes/{change['id']}")
            self.withdrawn.append(change | {"withdrawn": self.now + HOUR / 60})
            self.move_to(self.now + timedelta(seconds=30))

    def wait(self):
        later = self.soon(self.rng.choice([0.5, 3, 14])) + timedelta(minutes=self.rng.randint(1, 4))
        if later.astimezone(ZONE).date() < self.days[-2]:
            self.move_to(later)

    def reload(self):
        assert self.site.ok("PUT", "/flights", {"flights": self.table[-4 * len(TIMES) :]})["flights"]

    def restart(self):
        if self.restarts:
            self.restarts -= 1
            self.pair.restart_one()

    # The rules

    def check_lanes(self):
        """Rule 4, with no wait for a plan."""
        scans = [{"id": f"p{n}", "flight": f"XA{1 + n % 11}", "risk_level": ("low", "high")[n % 2]} for n in range(120)]
        for scan, answer in zip(scans, self.site.assign(scans), strict=True):
            assert answer["team"] in (self.usable(scan["risk_level"], self.now) or {None})

    def check_sheet(self, when=None):
        """Rules 1, 3, 4 and 5."""
        sheet, known = self.site.sheet(when), self.flights()
        start, end = instant(sheet["start"]), instant(sheet["end"])
        assert start <= (when or self.now + HOUR / 360) < end
        for moment in (max(start, self.now), end - timedelta(seconds=1)):
            assert all(row["team"] in (self.usable(row["risk_level"], moment) or {None}) for row in sheet["rows"])
        for row in sheet["rows"]:
            flight = known[row["flight"], row["date"]]
            assert not flight.get("cancelled")
            assert flight["departure"] - COMING < end
            assert start < flight["departure"]
        day = self.site.day(start.date())
        own = [each for each in day["shortfalls"] if each["start"] == sheet["start"]]
        assert sum(each.get("held", 0) for each in own) == people(sheet["rows"], "team")[None]
        for name, rate in self.rates(end - timedelta(seconds=1)).items():
            load = sum(row["count"] for row in sheet["rows"] if name in TEAMS.get(row["team"], ()))
            assert load <= math.ceil(rate * (end - start) / HOUR) or any(each.get("resource") == name for each in own)
        if when:
            assert self.served.setdefault((start, end, frozenset(self.touching(start, end))), sheet) == sheet
        else:
            self.seen.append((self.now, sheet))
        return sheet

    def check_past(self):
        """Rule 6."""
        for when, sheet in self.rng.sample(self.seen, min(len(self.seen), 3)):
            if when < self.now:
                assert self.site.sheet(when) == sheet

    def check_the_rest(self):
        """Rules 2, 3 and 7, and that the job is of the sheets which are in force."""
        eventually(lambda: self.status()["unplanned_since"] is None)
        today = self.now.astimezone(ZONE).date()
        days = [self.site.day(day) for day in (today, today + DAY)]
        windows = [(instant(w["start"]), instant(w["end"])) for day in days for w in day["windows"]]
        assert (windows[0][0], windows[-1][1]) == tuple(
            at(day, "00:00").astimezone(UTC) for day in (today, today + 2 * DAY)
        )
        assert all(earlier[1] == later[0] for earlier, later in pairwise(windows))
        ahead = [max(start, self.now) for start, end in windows if self.now < end and start < self.now + 14 * HOUR]
        sheets = [self.check_sheet(start if start > self.now else None) for start in ahead]
        coming = sum((people(sheet["rows"], "flight", "date") for sheet in sheets), Counter())
        for key, flight in self.flights().items():
            booked = 0 if flight.get("cancelled") else flight["passengers"]
            assert coming[key] <= booked
            if self.now < min(self.times_of(key)) - COMING and flight["departure"] < instant(sheets[-1]["end"]):
                assert coming[key] == booked
        certificate = self.pair.get(f"/v1/jobs/{self.site.day(today)['job_id']}/certificate").content
        assert {outcome.status for outcome in verify(certificate)} == {"holds"}

    def status(self):
        return next(
            each for each in self.pair.get("/v1/sites?limit=1000").json()["items"] if each["site"] == self.site.name
        )

    def run(self, steps, restarts):
        self.restarts = restarts
        for _ in range(steps):
            self.rng.choices([self.post, self.withdraw, self.wait, self.reload, self.restart], [5, 2.5, 3, 0.5, 1])[0]()
            self.check_lanes()
            if self.rng.random() < 0.7:
                self.check_sheet()
                self.check_sheet(self.rng.choice([self.soon(), *(key[0] for key in self.served if key[0] > self.now)]))
            self.check_past()
        self.check_the_rest()
        events = Counter(event["event"] for event in self.site.record(limit=20))
        assert (events["change"], events["withdrawal"]) == (len(self.changes + self.withdrawn), len(self.withdrawn))
        assert not events["failure"]
        self.site.ok("DELETE")
        self.pair.wake()


@pytest.mark.parametrize("seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.long) for seed in range(2, 12))])
def test_the_rules_hold_over_a_random_story(services, seed):
    Story(services, seed).run(*((12, seed) if seed < 2 else (40, 1)))
    assert not [event for service in services for event in service.events() if event["level"] == "error"]


def test_two_services_solve_each_day_once_and_serve_the_same_sheet(services):
    set_clock(store_of(services[0]), at(TUESDAY, "09:10"))
    days = [TUESDAY + n * DAY for n in (0, 1, 2, 150)]
    one, other = (Remote(service.http, "shared") for service in services)
    one.create(flights(*days))

    def jobs():
        return [job for job in services[1].http.get("/v1/jobs").json()["items"] if job["site"] == "shared"]

    for site in (one, other):
        site.call("GET", f"/days/{days[-1]}", wait=0)
    eventually(lambda: len(one.record("plan")) == 3)
    set_clock(store_of(services[0]), at(days[1], "09:10"))
    eventually(lambda: len(one.record("plan")) == 4)
    assert one.sheet() == other.sheet()
    assert one.sheet(at(days[-1], "09:10")) == other.sheet(at(days[-1], "09:10"))
    assert sorted(event["date"] for event in other.record("plan")) == list(map(str, days))
    started = Counter(
        event["job_id"] for service in services for event in service.events() if event["message"] == "job started"
    )
    assert [started[job["id"]] for job in jobs()] == [1, 1, 1, 1]


@pytest.mark.slow
def test_a_change_outlasts_a_kill_before_its_plan_and_a_long_stop_is_caught_up(tmp_path):
    days, scans = (
        [TUESDAY + n * DAY for n in (0, 1, 40, 41)],
        [{"id": str(n), "flight": f"XA{2 + n % 3}", "risk_level": "low"} for n in range(300)],
    )
    with Service(tmp_path) as service:
        set_clock(store_of(service), at(TUESDAY, "09:10"))
        site = Remote(service.http, "killed").create(flights(*days))
        before, untouched = site.sheet(), site.sheet(at(TUESDAY, "15:10"))
        site.day(days[1])
        assert {"dog", "scanner"} <= {answer["team"] for answer in site.assign(scans)}
        service.children("worker")[0].suspend()
        site.change({"capacity": {"dog": 0}, "until": f"{TUESDAY}T11:00"})
        stale = site.call("GET", "/sheet", wait=0)
        assert (stale.status_code, "Retry-After" in stale.headers) == (503, True)
        assert site.ok("GET", "/sheet", at=f"{TUESDAY}T15:10", wait=0) == untouched
        assert site.ok("GET", "/sheet", at=f"{TUESDAY}T11:10", wait=0)["rows"]
        assert {answer["team"] for answer in site.assign(scans)} <= {"arch", "scanner"}
        for process in service.family():
            process.kill()
    with Service(tmp_path) as service:
        site = Remote(service.http, "killed")
        eventually(lambda: len(site.record("plan")) > 2)
        assert set(people(site.sheet()["rows"], "team")) == {"arch", "scanner"}
        assert (site.sheet(at(TUESDAY, "09:05")), site.sheet(at(TUESDAY, "15:10"))) == (before, untouched)
        set_clock(store_of(service), at(days[2], "09:10"))
        eventually(lambda: {event["date"] for event in site.record("plan")} == set(map(str, days)))
        assert "dog" in people(site.ok("GET", "/sheet", wait=0)["rows"], "team")
        assert site.sheet(at(TUESDAY, "09:05")) == before
        assert site.call("GET", "/sheet", at=f"{days[1]}T09:10").status_code == 404
