"""A marshal site over a week: the time to publish it and to repair it, what rest costs, and what an observer learns.

One day's flights are repeated on every day. Their losses, the marshals and the changes are invented.
"""

import argparse
import json
import random
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
from redis import Redis

from app.base.arrays import Floats
from benchmarks.sites import Site
from testbed import games
from testbed.service import Service
from testbed.sites import set_clock
from watchbill.json_object import Json

_DAYS, _CHANGES = 7, 40
_RULES = {"max_legs": 4, "max_duty_minutes": 720}


class Week:
    """A site that has a week of a game's flights, and one day more."""

    def __init__(self, service: Service, game: Json, rest: int, seed: int) -> None:
        self.site, rng = Site(service, f"rest-{rest}", random.Random(seed)), random.Random(seed)
        self.first = _first_day(game)
        self.days = [self.first + timedelta(step) for step in range(_DAYS)]
        self.losses = np.array([rng.randint(1, 10) for _ in game["flights"]], float)
        people = [base.get("airport", base["id"]) for base in game["bases"] for _ in range(base["count"])]
        marshals = [{"id": f"M{number}", "base": base} for number, base in enumerate(people)]
        rules = _RULES | {"min_rest_minutes": rest}
        settings = {"kind": "marshals", "timezone": "America/Chicago", "marshals": marshals, "rules": rules}
        flights = [
            {"flight": f"F-{number}", "origin": each["origin"], "destination": each["destination"]}
            | {end: _later(each[end], days=step) for end in ("departure", "arrival")}
            | {"loss": self.losses[number]}
            for step in range(_DAYS + 1)
            for number, each in enumerate(game["flights"])
        ]
        began = time.perf_counter()
        self.site.call("create", "PUT", "", json=settings)
        self.site.call("load", "PUT", "/flights", json={"flights": flights})
        self.sheets = [self.sheet(day) for day in self.days]
        self.seconds, self.marshals = time.perf_counter() - began, len(marshals)

    def sheet(self, day: date) -> list[Json]:
        return list(self.site.call("sheet", "GET", "/sheet", params={"at": str(day), "wait": 300})["rows"])

    def day(self, day: date) -> Json:
        return self.site.call("day", "GET", f"/days/{day}")

    def odds(self, day: date) -> Floats:
        """Return the coverage of the day's flights in its plan, which knows the roster of the day before."""
        coverage = self.site.service.job(self.day(day)["job_id"])["result"]["strategy"]["coverage"]
        odds = np.zeros(len(self.losses))
        for name, chance in coverage.items():
            odds[int(name.split()[1].removeprefix("F-"))] += chance
        return np.minimum(odds, 1)

    def covered(self, place: int) -> Floats:
        return np.isin(range(len(self.losses)), [int(row["flight"][2:]) for row in self.sheets[place]]).astype(float)


def _first_day(game: Json) -> date:
    return min(date.fromisoformat(flight["departure"][:10]) for flight in game["flights"])


def _later(text: str, **span: float) -> str:
    return (datetime.fromisoformat(text) + timedelta(**span)).isoformat()


def _rest_and_watching(rested: Week, restless: Week) -> Iterator[str]:
    """The first day has no day before it, and is left out."""
    losses, reachable = rested.losses, restless.odds(restless.days[1]) > 0
    odds = np.array([rested.odds(day) for day in rested.days[1:]])
    for name, week, own in (("10 hours' rest", rested, odds), ("no rest", restless, [restless.odds(restless.days[1])])):
        exposed = (losses * (1 - np.array(own)))[:, reachable]
        values = [week.day(day)["coverable"] for day in week.days[1:]]
        yield (
            f"With {name}: the days' `coverable` is from {min(values):.2f} to {max(values):.2f}. On the flights that "
            f"rested marshals could reach, the worst expected loss averages {exposed.max(1).mean():.2f}, the 90th "
            f"percentile {np.percentile(exposed, 90, axis=1).mean():.2f}, and the mean {exposed.mean():.3f}"
        )
    # Without yesterday's roster, an observer can know only the odds of other days.
    others = (odds.sum(0) - odds) / (len(odds) - 1)
    covered = np.array([rested.covered(place) for place in range(_DAYS)])
    guesses = {
        "from other days' odds": others,
        "from the odds that yesterday's roster gives": odds,
        "as yesterday": covered[:-1],
    }
    for name, guess in guesses.items():
        right = ((guess > 0.5) == covered[1:])[:, reachable].mean()
        picked = np.where(reachable, losses * (1 - guess), 0).argsort(1)[:, -20:]
        struck = np.take_along_axis(losses * (1 - odds), picked, 1).mean()
        yield f"Guessing {name}: {right:.1%} of flights are right. His 20 best attacks cost {struck:.2f} on average"


def _changes(week: Week, redis: Redis) -> Iterator[str]:
    """Each change is to the second day, which is running, and every later day has been issued."""
    site, rng, day, moved = week.site, week.site.rng, week.days[1], []
    for number in range(_CHANGES):
        now = datetime.fromisoformat(f"{day}T06:00-06:00") + timedelta(minutes=15 * number)
        set_clock(redis, now)
        duties = defaultdict[str, list[Json]](list)
        for row in week.sheet(day):
            duties[row["marshal"]] += [row] * (datetime.fromisoformat(row["departure"]) > now + timedelta(hours=1))
        row = rng.choice([leg for legs in duties.values() for leg in legs])
        flight = {name: row[name] for name in ("flight", "date", "origin")}
        other = rng.choice([each for each in week.sheets[2] if each["departure"][11:13] >= "17"])
        change = [
            {"marshal": row["marshal"], "absent": True, "until": f"{day + timedelta(2)}T00:00"},
            flight | {"cancelled": True},
            flight | {"departure": _later(row["departure"], hours=rng.uniform(0.5, 4))},
            {"flight": other["flight"], "date": str(day), "min_coverage": 1},
        ][number % 4]
        with site.timed("change"):
            answer = site.call("post", "POST", "/changes", json=change)
            week.sheet(day)
        moved.append(sum(each["counts"]["moved"] for each in answer["days"]))
    after = week.day(day)
    yield f"A change to its new sheet, {_CHANGES} times: {site.figure('change')}"
    yield (
        f"They change {np.mean(moved):.1f} duties each, and at most {max(moved)}. "
        f"{len(after['stranded'])} marshals are stranded, and {len(after['shortfalls'])} required flights are bare"
    )


def week(game: Json, seed: int) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as directory, Service(Path(directory), workers=2) as service:
        redis = Redis(unix_socket_path=service.store_socket())
        set_clock(redis, datetime.fromisoformat(f"{_first_day(game) - timedelta(3)}T12:00-06:00"))
        rested = Week(service, game, 600, seed)
        yield (
            f"A week of {len(game['flights']):,} flights a day for {rested.marshals} marshals is loaded and published "
            f"in {rested.seconds:.0f} s"
        )
        yield from _rest_and_watching(rested, Week(service, game, 0, seed))
        yield from _changes(rested, redis)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.marshals", description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--network", type=Path, help="a request from `watchbill timetable tours`, for one day")
    given = parser.parse_args()
    game = json.loads(given.network.read_bytes())["game"] if given.network else games.regional_day(given.seed)
    for line in week(game, given.seed):
        print(line, flush=True)


if __name__ == "__main__":
    main()
