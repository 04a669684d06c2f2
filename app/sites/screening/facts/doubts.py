"""Warnings about changes that were made, and may not do what their author meant."""

from collections.abc import Iterator

from app.base.notices import Notice, notice
from app.games.base import some_of
from app.sites.screening.facts.stored import Change
from app.sites.screening.site import ScreeningSite


def about_changes(site: ScreeningSite, changes: list[Change]) -> Iterator[Notice]:
    """Yield the warnings for changes that the site has just taken."""
    flights = site.flights()
    for change in changes:
        if not change.flight:
            yield from _about_shifts(site, change)
        elif flight := flights.get(change.flight):
            name, day = change.flight, site.clock.date_of(flight.departure)
            if flight.cancelled and "cancelled" not in change.details:
                text = f'{name} is still cancelled. If it flies after all, post `"cancelled": false` for it.'
                yield notice("still_cancelled", text, name=name)
            if change.adds and flight.departure <= change.at:
                yield notice("already_left", f"{name} has left already, so nobody is planned for it.", name=name)
            elif "departure" in change.details and day not in site.calendar:
                text = f"{name} leaves on {day}, which has no sheets until its flights are loaded."
                yield notice("date_not_loaded", text, name=name)


def hidden_by(site: ScreeningSite, change: Change) -> list[str]:
    """Return the ids of the earlier changes with no end that would hold again if this one were withdrawn."""
    earlier = (each for each in site.standing if each.is_open_ended and each.at < change.at)
    return [each.id for each in earlier if each.subjects & change.subjects]


def _about_shifts(site: ScreeningSite, change: Change) -> Iterator[Notice]:
    """Warn of a capacity with no end that is above a shift's, as when a repair is posted as the usual capacity."""
    shifts = site.settings.checkpoint.shifts
    above = [name for name, rate in change.capacity.items() if any(s.capacity.get(name, rate) < rate for s in shifts)]
    if above and change.is_open_ended:
        named = " and ".join([change.id, *hidden_by(site, change)])
        text = (
            f"This change has no end, so it overrules the shifts that give {some_of(above)} less. "
            f"A repair needs no new capacity. To get the shifts back, withdraw {named}."
        )
        yield notice("overrules_shifts", text, name=change.id, ids=above)
