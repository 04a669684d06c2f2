"""A site's sheet, arranged for a printed page or a spreadsheet."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

from app.base import Json

_LEG = ("flight", "date", "origin", "destination", "departure", "arrival")
_REASONS = {"absent": "Sick or away", "day_off": "Day off", "resting": "Resting"}


@dataclass
class Base:
    """One base's part of a roster."""

    duties: dict[str, list[Json]] = field(default_factory=dict)
    """The legs of each marshal who has any."""
    free: list[str] = field(default_factory=list)
    """The marshals who have no duty, and could be given one."""
    unavailable: dict[str, list[str]] = field(default_factory=dict)
    """Those who are not free for all or part of the day, with any times, by the reason in words."""
    away: dict[str, str] = field(default_factory=dict)
    """The airport of each marshal whom an earlier day has left stranded."""


def is_roster(sheet: Json) -> bool:
    return "stranded" in sheet


def stranded_at(sheet: Json) -> dict[str, str]:
    """Return the airport of each marshal whose duty ends away from his base."""
    return {each["marshal"]: each["airport"] for each in sheet["stranded"]}


def roster_as_rows(sheet: Json, marshal: str | None, base: str | None) -> list[list[object]]:
    """Return a table in which every row says for when it is. A part with no duty has one row, with no flight."""
    away = stranded_at(sheet)
    cells = [
        [row["marshal"], row["base"], *(row[name] for name in _LEG), away.get(row["marshal"]), None]
        for row in sheet["rows"]
    ]
    nothing = [marshal, base, *[None] * (len(_LEG) + 1), "No duty begins on this day."]
    when, which = [sheet["start"], sheet["end"]], [sheet["version"], sheet["job_id"]]
    heading: list[object] = ["start", "end", "marshal", "base", *_LEG, "stranded_at", "note", "version", "job_id"]
    return [heading, *([*when, *row, *which] for row in cells or [nothing])]


def by_base(sheet: Json) -> dict[str, Base]:
    """Return the bases of a roster that has its `members` and `unavailable`, in order."""
    bases, on_duty = defaultdict[str, Base](Base), {row["marshal"] for row in sheet["rows"]}
    for row in sheet["rows"]:
        bases[row["base"]].duties.setdefault(row["marshal"], []).append(row)
    homes = {each["marshal"]: each["base"] for each in sheet["members"]}
    for each in sorted(sheet["unavailable"], key=lambda each: each["reason"]):
        bases[homes[each["marshal"]]].unavailable.setdefault(_REASONS[each["reason"]], []).append(_with_times(each))
    not_free = on_duty | {each["marshal"] for each in sheet["unavailable"]}
    for each in sorted(sheet["members"], key=lambda each: each["marshal"]):
        if each["marshal"] in not_free:
            continue
        if each["stranded"]:
            bases[each["base"]].away[each["marshal"]] = each["stranded"]
        else:
            bases[each["base"]].free.append(each["marshal"])
    return dict(sorted(bases.items()))


def _with_times(unavailable: Json) -> str:
    ends = {"from": unavailable["start"], "until": unavailable["end"]}
    times = " ".join(f"{word} {time[11:16]}" for word, time in ends.items() if time)
    return f"{unavailable['marshal']}{f' ({times}, site time)' if times else ''}"


def by_flight(sheet: Json) -> list[list[Json]]:
    """Return the rows of a checkpoint's sheet, with each flight's together."""
    return [list(rows) for _, rows in groupby(sheet["rows"], lambda row: (row["flight"], row["date"]))]


def clock_time(time: str, day: str) -> str:
    """Return a time as the clock of its own offset shows it, with `+1` if its date is the one after `day`."""
    later = (date.fromisoformat(time[:10]) - date.fromisoformat(day)).days
    return time[11:16] + f" {later:+}" * bool(later)
