"""Gives marshals their earlier duties back when a change is withdrawn."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from app.sites.marshals.duties import Inspector
from app.sites.marshals.stored import Duty, Revision, flights_of


def restored(
    inspector: Inspector,
    duties: Mapping[str, Duty],
    history: Sequence[Revision],
    withdrawn: Collection[str],
    in_force: Collection[str],
) -> dict[str, Duty | None]:
    """Return the duty that each marshal goes back to: the oldest that he lost to a change which no longer stands.

    None is for one who was off duty until a `withdrawn` change. Nobody loses a flight to a colleague who goes back.
    """
    had = _lost(history, withdrawn, in_force)
    choices = {name: list(_possible(inspector, name, duties.get(name), older)) for name, older in had.items()}
    while True:
        chosen = {name: own[0] for name, own in choices.items() if own}
        kept = (duty for name, duty in duties.items() if name not in chosen)
        held = {flight for duty in kept for flight in duty.flights}
        for name in sorted(chosen, key=lambda each: not _was_drawn(each, chosen[each], history)):
            flights = flights_of(chosen[name])
            if not held.isdisjoint(flights):
                choices[name].pop(0)
                break
            held.update(flights)
        else:
            if not (name := _deserter(inspector, duties, chosen, held)):
                return chosen
            choices[name].pop(0)


def _lost(
    history: Sequence[Revision], withdrawn: Collection[str], in_force: Collection[str]
) -> dict[str, list[Duty | None]]:
    """Return the duties that each marshal lost to changes that are withdrawn, and has not had back, oldest first."""
    had = defaultdict[str, list[Duty | None]](list)
    for revision in history:
        is_undone = revision.cause and revision.cause not in in_force
        for marshal, duty in revision.before.items():
            own, after = had[marshal], flights_of(revision.after[marshal])
            if not revision.cause and after in (lost := list(map(flights_of, own))):
                del own[lost.index(after) :]
            elif revision.cause in withdrawn or (is_undone and duty and duty.flights != after):
                own.append(duty)
    return had


def _possible(inspector: Inspector, marshal: str, now: Duty | None, older: list[Duty | None]) -> Iterator[Duty | None]:
    """Yield those of his duties before the present one that he could go back to, with their present times."""
    if now and inspector.is_over(marshal, now):
        return
    flown = inspector.flown(now) if now else None
    done = flown.flights if flown else ()
    for duty in older:
        if duty and _is_as_it_was(inspector, marshal, duty, flown):
            yield duty
        elif flights_of(duty) == flights_of(now):
            return
        elif duty is None:
            yield from [] if flown else [None]
        elif duty.flights[: len(done)] == done and (whole := inspector.continued(marshal, duty, flown)):
            yield from [whole] if not whole.is_stranded and (flown or whole.start >= inspector.notice) else []


def _is_as_it_was(inspector: Inspector, marshal: str, duty: Duty, flown: Duty | None) -> bool:
    """Whether the facts are those that the duty last suited, perhaps as of a later time, and he can still fly it."""
    done, earliest = (flown.legs, inspector.cut + 1) if flown else ((), inspector.notice)
    is_ahead = duty.legs[: len(done)] == done and all(leg.departure >= earliest for leg in duty.legs[len(done) :])
    return is_ahead and duty.seen == inspector.seen(marshal, duty)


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
