"""Gives marshals their earlier duties back when a change is withdrawn."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from app.sites.marshals.duties import Inspector
from app.sites.marshals.stored import Duty, Revision


def restored(
    inspector: Inspector, duties: Mapping[str, Duty], history: Sequence[Revision], withdrawn: Collection[str]
) -> dict[str, Duty | None]:
    """Return the duty that each marshal goes back to: the oldest of his that is possible again.

    None is for one who was off duty until a `withdrawn` change. Nobody loses a flight to a colleague who goes back.
    """
    had = defaultdict[str, list[Duty | None]](list)
    for revision in history:
        for marshal, duty in revision.before.items():
            had[marshal] += [duty] if duty or revision.cause in withdrawn else []
    choices = {name: list(_possible(inspector, name, duties.get(name), older)) for name, older in had.items()}
    while True:
        chosen = {name: own[0] for name, own in choices.items() if own}
        kept = (duty for name, duty in duties.items() if name not in chosen)
        held = {flight for duty in kept for flight in duty.flights}
        for name in sorted(chosen, key=lambda each: not _was_drawn(each, chosen[each], history)):
            flights = duty.flights if (duty := chosen[name]) else ()
            if not held.isdisjoint(flights):
                choices[name].pop(0)
                break
            held.update(flights)
        else:
            if not (name := _deserter(inspector, duties, chosen, held)):
                return chosen
            choices[name].pop(0)


def _possible(inspector: Inspector, marshal: str, now: Duty | None, older: list[Duty | None]) -> Iterator[Duty | None]:
    """Yield those of his duties before the present one that he could go back to, with their present times."""
    flown = inspector.flown(now) if now else None
    done = flown.flights if flown else ()
    for duty in older:
        if (duty and duty.flights) == (now and now.flights):
            return
        if duty is None:
            yield from [] if flown else [None]
        elif duty.flights[: len(done)] == done and (whole := inspector.continued(marshal, duty, flown)):
            yield from [whole] if not whole.is_stranded and (flown or whole.start >= inspector.notice) else []


def _was_drawn(marshal: str, duty: Duty | None, history: Sequence[Revision]) -> bool:
    first = next(each.before[marshal] for each in history if marshal in each.before)
    return bool(duty and first and duty.flights == first.flights)


def _deserter(
    inspector: Inspector, duties: Mapping[str, Duty], chosen: Mapping[str, Duty | None], held: Collection[str]
) -> str:
    """Return a marshal who would leave a required flight bare by going back, or the empty string."""
    for name in sorted(chosen.keys() & duties.keys()):
        left = (inspector.flights.flying(flight) for flight in duties[name].flights if flight not in held)
        if any(flight and flight.min_coverage for flight in left):
            return name
    return ""
