"""A marshal site's answers in words. A flight's times are local to its airports."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from watchbill.types import BareLeg, RosterDay, RosterImpact, RosterLeg, RosterShortfall, StrandedMarshal


def impact_lines(day: "RosterImpact") -> Iterator[str]:
    """Yield which flights are bare and who is moved. A what-if has only the counts."""
    counts = day["counts"]
    moved = f"Marshals moved: {counts['moved']:,}." if day["issued"] else "The day is not issued, so nobody is moved."
    yield f"  {moved} Flights left bare: {counts['bare']:,}. Stranded: {counts['stranded']:,}."
    for leg in day.get("bare") or ():
        yield f"  Bare{' and required' * leg['required']}: {_leg(leg)}"
    for each in day.get("moved") or ():
        before, after = (", ".join(map(_leg, legs)) or "no duty" for legs in (each["before"], each["after"]))
        yield f"  Moved: {each['marshal']}"
        yield f"    was: {before}"
        yield f"    now: {after}"
    yield from map(_stranded, day.get("stranded") or ())


def day_lines(day: "RosterDay") -> Iterator[str]:
    state = f"Issued, version {day['version']}." if day["issued"] else "Not issued yet."
    figures = f"value {day['value']:.4g}"
    if day["coverable"] != day["value"]:
        figures += f", and {day['coverable']:.4g} on the flights that a free marshal can reach"
    figures += f", planned {day['planned_value']:.4g} with a bound of {day['bound']:.4g}"
    yield f"{day['date']}: {figures}. {state}"
    yield from (f"  Bare and required: {_leg(leg)}" for leg in day["shortfalls"])
    yield from map(_stranded, day["stranded"])
    if not (day["shortfalls"] or day["stranded"]):
        yield "  No required flight is bare, and nobody is stranded."


def _leg(leg: "RosterLeg | BareLeg | RosterShortfall") -> str:
    return f"{leg['flight']} {leg['origin']}-{leg['destination']} {leg['departure'][11:16]}"


def _stranded(marshal: "StrandedMarshal") -> str:
    return f"  Stranded: {marshal['marshal']} at {marshal['airport']}, from {marshal['since']}"
