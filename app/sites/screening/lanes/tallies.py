"""The counts of a window's assignments, and whether they are what its odds should give.

The store adds up named counters, which are part of the stored format:

    scans, errors, unforecast    passengers sent, those who could not be read, and people who were not forecast
    kKEY                         passengers sent with the API key that has this fingerprint
    nCELL                        people who were given a team. CELL is `LENGTH:LEVEL` and then the team, if any
    eCELL                        the sum of those people's chances of that team, in millionths
"""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from app.base import Json
from app.sites.screening.days.stored import Counts

_ONE = 1_000_000
_FALSE_ALARM = 1e-4
"""At most this share of windows are found not to match their odds by chance."""


class Correction(NamedTuple):
    """One version of an entry that may be corrected. The store takes back what it counted for earlier versions."""

    entry: str
    """A keyed hash of the passenger's id alone, since their flight may be what is corrected."""
    number: int


@dataclass
class Tally:
    """The assignments of one call. People who add the same to the counters form a group."""

    errors: int = 0
    people: list[tuple[str, int]] = field(default_factory=list)
    groups: dict[tuple[tuple[str, int], ...], int] = field(default_factory=dict)
    corrections: dict[int, Correction] = field(default_factory=dict)
    """By place in `people`, from 1."""

    def count(
        self,
        throw: tuple[float, float],
        level: str,
        team: str | None,
        chances: dict[str, float],
        *,
        forecast: bool,
        correction: Correction | None = None,
    ) -> None:
        """Count a person, whom the store knows by their dice. Only another level or a release counts anew."""
        cell = f"{len(level)}:{level}"
        adds = [(f"n{cell}{team or ''}", 1), *[("unforecast", 1)] * (team is not None and not forecast)]
        adds += [(f"e{cell}{name}", round(chance * _ONE)) for name, chance in chances.items() if chance]
        person = f"{int(throw[0] * 2**53):x}{cell}{'' if team is None else '+'}"
        self.people.append((person, self.groups.setdefault(tuple(adds), len(self.groups))))
        if correction:
            self.corrections[len(self.people)] = correction

    def batch(self, key: str) -> Json:
        scans = len(self.people) + self.errors
        always = {"scans": scans, "errors": self.errors, **({f"k{key}": scans} if key else {})}
        groups = list(map(dict, self.groups))
        corrections = {str(place): each._asdict() for place, each in self.corrections.items()}
        return {"always": always, "people": self.people, "groups": groups, "corrections": corrections}


def shown(counters: dict[str, int], planned: Counts) -> Json:
    """Return the fields of an `assigned` event, from the window's counters and the people that its plan had."""
    cells: defaultdict[tuple[str, str], dict[str, float]] = defaultdict(
        lambda: {"count": 0, "expected": 0, "planned": 0}
    )
    for name, amount in counters.items():
        length, colon, names = name[1:].partition(":")
        if colon and amount:  # A correction leaves a counter at 0.
            figure = {"count": amount} if name[0] == "n" else {"expected": amount / _ONE}
            cells[names[: int(length)], names[int(length) :]].update(figure)
    for level, teams in planned.items():
        for team, people in teams.items():
            cells[level, team]["planned"] = people
    screened = defaultdict[str, float](float)
    for (level, team), cell in cells.items():
        screened[level] += cell["count"] * bool(team)
    chances = [
        _chance(cell["count"], cell["expected"], screened[level]) for (level, team), cell in cells.items() if team
    ]
    return {
        "count": sum(cell["count"] for cell in cells.values()),
        **{name: counters.get(name, 0) for name in ("scans", "errors", "unforecast")},
        "keys": {name[1:]: scans for name, scans in sorted(counters.items()) if name[0] == "k"},
        "matches_odds": min(chances, default=1) * len(chances or [1]) >= _FALSE_ALARM,
        "counts": [
            {"risk_level": level, "team": team or None, **cell, "expected": round(cell["expected"], 1)}
            for (level, team), cell in sorted(cells.items())
        ],
    }


def _chance(count: float, expected: float, people: float) -> float:
    """Return a bound on the chance of a count so far from its mean, for independent people (Hoeffding 1963)."""
    if not people:
        return 1
    found, mean = count / people, min(max(expected / people, 1 / _ONE), 1 - 1 / _ONE)
    parts = ((found, mean), (1 - found, 1 - mean))
    return 2 * math.exp(-people * sum(share * math.log(share / usual) for share, usual in parts if share))
