"""A site's answers in words."""

import json
import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from watchbill.cli.exits import as_flags, plain, tell
from watchbill.cli.site import rosters

if TYPE_CHECKING:
    from watchbill.types import DateRange, DayImpact, MarshalSiteChange, RosterImpact, SiteChange, SiteShortfall

AsJson = Annotated[bool, typer.Option("--json", help="Print the service's whole answer as JSON.")]
_NOT_POSTED = ("id", "at", "key", "begun", "batch", "added", "bases", "local_departure", "local_arrival")


def say(lines: Iterable[str]) -> None:
    for line in lines:
        print(plain(line))


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"warning: {as_flags(warning)}")


def dates(ranges: "list[DateRange]") -> str:
    return ", ".join(run["first"] + f" to {run['last']}" * (run["last"] != run["first"]) for run in ranges)


def change_line(change: "SiteChange | MarshalSiteChange") -> str:
    """Return a change's id, and then its fields as they could be posted again."""
    fields = {name: value for name, value in change.items() if name not in _NOT_POSTED and value is not None}
    return f"{change['id']}  {json.dumps(fields, ensure_ascii=False)}"


def impact_lines(day: "DayImpact | RosterImpact") -> Iterator[str]:
    cost = day.get("cost")
    compared = "" if cost is None else f", a {'cost' if cost >= 0 else 'gain'} of {abs(cost):.4g}"
    if "counts" in day:
        yield f"{day['date']}: value {day['value']:.4g}{compared}."
        yield from rosters.impact_lines(day)
        return
    moved = day.get("moved")
    compared += f", not counting {day['held']:,} people who are held" * bool(day["held"])
    others = "" if moved is None else f" People who go to another team: {moved:,}."
    yield f"{day['date']}: value {day['value']:.4g}{compared}.{others}"
    yield from shortfall_lines(day["shortfalls"])


def shortfall_lines(shortfalls: "list[SiteShortfall]") -> Iterator[str]:
    for each in shortfalls:
        span, wait = f"  {each['start'][11:16]} to {each['end'][11:16]}", each.get("wait_minutes")
        if level := each.get("risk_level"):
            yield f"{span}: {each.get('held'):,} of level {level} held, as no team that they may use is open"
        else:
            how_long = "and it does not open again that day" if wait is None else f"for up to {math.ceil(wait):,} min"
            yield f"{span}: {each.get('waiting'):,} waiting at {each.get('resource')}, {how_long}"
    if not shortfalls:
        yield "  No shortfalls."
