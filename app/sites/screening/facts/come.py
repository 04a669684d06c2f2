"""Notes who has come already, for each flight whose people an alteration of the facts would otherwise miscount."""

from app.plans.arrivals import apportion
from app.sites.screening.facts.flights import Flights
from app.sites.screening.facts.stored import NOBODY, Arrived, Flight
from app.sites.screening.site import ScreeningSite


def note_who_has_come(site: ScreeningSite, before: Flights, *, by_table: bool) -> None:
    """Compare the site's flights with what they were `before`, and update its notes.

    A table is a forecast, and may be correcting a wrong one. So the people of a flight that it brings in are taken to
    have been coming all along, and a flight that it moves never counts more people as come than its new time would.
    """
    after, arrived, now = site.flights(), site.head.arrived, site.now
    until = min(edge for edge in site.clock.grid(site.today, site.settings.window_minutes) if edge > now)
    for name in sorted({*before.around(site.today), *after.around(site.today), *arrived}):
        old, new = before.get(name), after.get(name)
        if by_table and not (old and new):
            arrived.pop(name, None)
        elif _matters(site, name, (before, old), (after, new)):
            come = before.come_by(name, old, [now])[0] if old else arrived.get(name, NOBODY).people
            if old and new:
                come = _revised(come, before.booked(old), after.booked(new))
            if by_table and old and new and old.departure != new.departure:
                come = {
                    level: min(come.get(level, 0), most) for level, most in after.come_by("", new, [now])[0].items()
                }
            arrived[name] = Arrived(now, come, until)


def _matters(site: ScreeningSite, name: str, *versions: tuple[Flights, Flight | None]) -> bool:
    """Whether the flight's arrivals differ between two versions, and may have begun."""
    first, second = (
        flight and (flight.departure, flight.cancelled, own.booked(flight), own.curve) for own, flight in versions
    )
    known = [(own, flight) for own, flight in versions if flight]
    has_left = len(known) == 2 and known[0][1].departure == known[1][1].departure < site.head.since
    has_begun = name in site.head.arrived or any(own.first_come(flight) < site.now for own, flight in known)
    return first != second and has_begun and not (has_left and known[0][1].cancelled == known[1][1].cancelled)


def _revised(come: dict[str, int], old: dict[str, int], new: dict[str, int]) -> dict[str, int]:
    """Return who has come, by the new levels. If fewer are booked than was thought, fewer have come too."""
    if old == new or not any(new.values()):
        return come
    share = min(sum(new.values()) / max(sum(old.values()), 1), 1)
    return dict(zip(new, apportion(round(share * sum(come.values())), list(new.values())), strict=True))
