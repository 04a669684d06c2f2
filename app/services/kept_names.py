"""The names under which a job that keeps a roster issues it.

Every draw from such a job has the kept tours, so a draw for another day would give them away. The job therefore has one
roster, which it issues under the names that the kept roster had, and under one new name.
"""

import re

from app.base.problems import Problem
from app.plans.revisions.kept import Kept
from app.store.draws import NamedDraw, NamedDraws
from app.store.jobs import Jobs
from app.store.records import Record

NamesByJob = dict[str, list[str]]

_DAY = re.compile(
    r"(?<!\d)(?:(20\d\d)([01]\d)([0-3]\d)|(\d{4})[-._](\d\d?)[-._](\d\d?)|(\d\d?)[-._](\d\d?)[-._](\d{4}))"
)
"""A date in a name, such as `20261231`, `2026-12-31` or `31.12.2026`."""


def first_issued(draws: NamedDraws, record: Record, names: NamesByJob) -> NamedDraw | None:
    """Return the roster that the job in force has issued, or None if it has issued none yet."""
    return draws.find(names[record.id][0]) if record.id in names else None


def kept_names(jobs: Jobs, record: Record, names: NamesByJob) -> set[str]:
    """Return the names that the kept roster had before this job: the one in `keep`, and those of earlier revisions.

    `record` was read with its `kept`.
    """
    keepers = [record]
    while (before := jobs.read(keepers[-1].revises or "", "kept")).kept:
        keepers.append(before)
    found: set[str] = set()
    for keeper in reversed(keepers):
        name = _kept_name(keeper)
        found = (found if name in found else {name}).union(() if keeper is record else names.get(keeper.id, ()))
    return found


def roster_to_keep(jobs: Jobs, record: Record, keep: str | None) -> NamedDraw | None:
    """Return the roster that a revision of the job keeps: the one that people hold, whichever name is in `keep`.

    With no `keep`, it is the roster that a job which keeps one has issued. `record` was read with its `kept`.
    """
    draws = jobs.draws_of(record)
    if record.kept:
        _, names = draws.names_by_job()
        own = kept_names(jobs, record, names)
        if record.id in names and (keep is None or keep in own):
            return first_issued(draws, record, names)
        if keep in own:
            keep = next((name for drawn in reversed(names.values()) for name in drawn if name in own), keep)
    return None if keep is None else draws.find(keep)


def check_name(jobs: Jobs, record: Record, names: NamesByJob, name: str, *, is_new: bool) -> None:
    """Raise `conflict` unless the job may issue its roster under this name."""
    kept, earlier = _kept_name(record), kept_names(jobs, record, names)
    if name in earlier or name in names.get(record.id, ()):
        return
    days = {day for each in earlier for day in _days(each)}
    if not is_new:
        reason = f"{name!r} was drawn without them, and can still be read on the job that the list of names gives."
    elif taken := [each for each in names.get(record.id, ()) if each not in earlier]:
        reason = f"It has issued its roster as {taken[0]!r}: ask for that name, or for {kept!r}."
    elif days and not days.issuperset(_days(name)):
        reason = f"{name!r} is a name for another day."
    else:
        return
    raise Problem(
        "conflict",
        f"This job keeps the tours of {kept!r}, and is for that day alone. {reason} For another day, submit the game "
        f"as a new job. GET /v1/jobs/{record.first}/request has it as it was before the changes.",
    )


def _days(name: str) -> set[tuple[int, ...]]:
    """Return the dates in a name as (year, month, day). One that ends in its year is read with the day first."""
    dates = (tuple(int(part) for part in match if part) for match in _DAY.findall(name))
    return {date if date[0] > date[-1] else date[::-1] for date in dates}


def _kept_name(record: Record) -> str:
    assert record.kept is not None
    return Kept.read(record.kept).name
