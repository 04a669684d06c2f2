"""Checks that every flight of an upload has one of the site's terminals."""

from collections.abc import Mapping, Sequence
from datetime import date

import orjson

from app.games.base import some_of
from app.games.faults import refuse
from app.sites.numbers import flight_id
from app.sites.screening.facts.stored import flights_on
from app.sites.screening.site import ScreeningSite
from app.sites.stored import Loaded


def check_terminals(site: ScreeningSite, pages: Mapping[date, bytes], loaded: Sequence[Loaded]) -> None:
    terminals = site.settings.terminals
    if terminals and (unlisted := {name for each in loaded for name in each.terminals} - {*terminals}):
        lost = [
            flight_id(number, day)
            for day, page in pages.items()
            for number, flight in flights_on(orjson.loads(page)).items()
            if flight.terminal in unlisted
        ]
        found, known = some_of(sorted(unlisted)), some_of(list(terminals))
        refuse((), f"The site's `terminals` are {known}, but these flights have {found}: {some_of(lost)}.")
