"""Loading flights. An upload replaces the flights of the dates that it covers, and changes outlive it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import orjson

from app.base import Json
from app.base.notices import Notice, notice, with_notices
from app.base.problems import Problem
from app.games.base import some_of
from app.games.faults import refuse
from app.sites.clock import ONE_DAY
from app.sites.dates import HORIZON, date_ranges, in_words, is_thin, thin_day
from app.sites.numbers import FlightT, flight_id, numbered, renumbered
from app.sites.running import RunningSite
from app.sites.stored import Loaded

NEAR = 7 * ONE_DAY
"""Flights that reach no further than this keep a site running, and are taken even if the owner's quota is used up."""
_MOST_A_DAY = 10_000
_NIGHT_ENDS = 5 * 60
"""Minutes after midnight until which a flight may belong to the table of the day before."""


@dataclass(frozen=True)
class Upload:
    """Flights as the pages of their dates. It is small and quick to hand from one process to another."""

    pages: dict[date, tuple[bytes, Loaded]]
    late: dict[date, bytes]
    """Flights on a date that is not covered, but follows one that is. They are kept beside that date's own."""
    notices: list[Notice]
    how: Json
    """The fields of the answer that say how a table was read."""

    @classmethod
    def of(
        cls,
        flights: Iterable[tuple[date, str, Any]],
        dates: Collection[date],
        notices: list[Notice],
        how: Json,
    ) -> "Upload":
        """Each of the `flights` comes with its date and its name. `dates` are covered even if no flight is on them."""
        by_date = defaultdict[date, list[tuple[str, Any]]](list, {day: [] for day in dates})
        for day, name, flight in flights:
            by_date[day].append((name, flight))
        pages, late, repeats, covered = {}, {}, [], set(dates)
        for day in sorted(by_date):
            if len(own := numbered(by_date[day])) > _MOST_A_DAY:
                refuse((), f"There are {len(own):,} flights on {day}, and a site takes at most {_MOST_A_DAY:,} a day.")
            page = _page(own)
            if day not in covered and day - ONE_DAY in covered:
                late[day] = page
            else:
                tail = [] if day + ONE_DAY in covered else [flight for _, flight in by_date.get(day + ONE_DAY, ())]
                terminals = {flight.terminal for flight in (*own.values(), *tail) if hasattr(flight, "terminal")}
                pages[day] = page, Loaded(len(own), sorted(terminals))
            repeats += [flight_id(name, day) for name in own if name.rpartition("/")[0] in own]
        if repeats:
            text = f"Some numbers depart more than once on a date. The later departures are {some_of(repeats)}."
            notices = [*notices, notice("repeated_numbers", text, ids=repeats)]
        return cls(pages, late, notices, how)


def load(site: RunningSite, upload: Upload, *, confirmed: bool) -> Json:
    """Store the upload, and return `FlightsLoaded`. Raises `invalid_request`, or `needs_confirmation`."""
    _check(site, upload)
    upload = _with_tail_apart(site, upload)
    pages, notices = _current(site, upload), [*upload.notices, *past_dates(upload, site.today)]
    earlier = {day: site.flights_on(site.page(f"flights:{day}")) for day in pages if day in site.calendar}
    merged = {
        day: _merged(site.flights_on(orjson.loads(page)), earlier.get(day, {}), site.now)
        for day, (page, _) in pages.items()
    }
    changed = {day for day in pages if merged[day] != earlier.get(day)}
    tails: dict[str, bytes | None] = {f"late:{day}": None for day, (_, own) in pages.items() if not own.flights}
    tails |= {f"late:{day + ONE_DAY}": upload.late.get(day + ONE_DAY) for day in pages}
    tails = {name: page for name, page in tails.items() if site.page(name) != orjson.loads(page or b"null")}
    if changed or tails:
        replaced = sorted(changed & earlier.keys())
        before = dict(zip(replaced, site.still_to_leave(replaced), strict=True))
        with site.reloading({*changed, *(date.fromisoformat(name.removeprefix("late:")) for name in tails)}):
            for name, page in (tails | {f"flights:{day}": _page(merged[day]) for day in changed}).items():
                site.write(name, page)
            site.calendar.update({day: pages[day][1]._replace(flights=len(merged[day])) for day in changed})
            notices += _losses(site, before, confirmed=confirmed)
    count, dates = sum(own.flights for _, own in pages.values()), date_ranges(pages)
    site.record("flights", dates=dates, flights=count, changed=date_ranges(changed))
    notices += [thin_day(site, day) for day in pages if is_thin(site, day)]
    gone = [change.shown(site.clock) for change in site.orphaned_changes()]
    return with_notices(
        {"dates": dates, "flights": count, "orphaned_changes": gone, **upload.how}, notices + site.side_effects()
    )


def check_horizon(upload: Upload, today: date) -> None:
    """Raise `invalid_request` if a date is further ahead than a site takes flights."""
    if (last := max(upload.pages, default=today)) > today + HORIZON:
        refuse((), f"There are flights on {last}. A site takes flights for the next two years.")


def past_dates(upload: Upload, today: date) -> list[Notice]:
    """Return a warning of the dates that are too long ago to be loaded, if there are any."""
    past = date_ranges(day for day in upload.pages if day < today - ONE_DAY)
    return [notice("past_dates", f"The flights of {in_words(past)} have left, and are not loaded.")] if past else []


def _current(site: RunningSite, upload: Upload) -> dict[date, tuple[bytes, Loaded]]:
    return {day: page for day, page in upload.pages.items() if day >= site.today - ONE_DAY}


def _with_tail_apart(site: RunningSite, upload: Upload) -> Upload:
    """A table that ends with a few flights after midnight does not replace a next day that is loaded."""
    pages, last = dict(upload.pages), max(upload.pages)
    (page, own), loaded = pages.pop(last), site.calendar.get(last)
    if not (last - ONE_DAY in _current(site, upload) and loaded and 0 < 2 * own.flights <= loaded.flights):
        return upload
    if any(each.departure >= site.clock.at(last, _NIGHT_ENDS) for each in site.flights_on(orjson.loads(page)).values()):
        return upload
    text = f"The only flights on {last} are in its first hours, so that date keeps the flights that it had."
    notices = [*upload.notices, notice("night_flights", text, name=str(last))]
    return replace(upload, pages=pages, late=upload.late | {last: page}, notices=notices)


def _check(site: RunningSite, upload: Upload) -> None:
    pages = _current(site, upload)
    if not upload.pages:
        refuse((), 'There are no flights. To empty a date, send {"flights": [], "dates": [DATE]}.')
    if not pages:
        dates = in_words(date_ranges(upload.pages))
        refuse((), f"These flights are of {dates}, which has passed. Today at the site is {site.today}.")
    check_horizon(upload, site.today)
    site.check_flights(
        {day: page for day, (page, _) in pages.items()} | upload.late, [own for _, own in pages.values()]
    )


def _merged(flights: dict[str, FlightT], earlier: dict[str, FlightT], now: int) -> dict[str, FlightT]:
    """Return a date's uploaded flights, with those that have left. A board drops them, and the past never changes."""
    gone = {name: flight for name, flight in earlier.items() if flight.departure <= now}
    return gone | renumbered(flights, earlier)


def _page(flights: dict[str, Any]) -> bytes:
    return orjson.dumps({number: tuple(flight) for number, flight in flights.items()})


def _losses(site: RunningSite, before: dict[date, dict[str, int]], *, confirmed: bool) -> list[Notice]:
    """Warn if a day loses a tenth of the flights or people that it still has before it. Half must be confirmed."""
    after = dict(zip(before, site.still_to_leave(list(before)), strict=True))
    kept = {day: min(after[day][noun] / was if was else 1 for noun, was in before[day].items()) for day in before}
    halved = [day for day in kept if kept[day] <= 0.5 and not confirmed]
    if not (shrunk := halved or [day for day in kept if kept[day] <= 0.9]):
        return []
    was, left = before[shrunk[0]], after[shrunk[0]]
    loss = f"from {' and '.join(f'{count:,} {noun}' for noun, count in was.items())}"
    loss += f" to {' and '.join(f'{count:,}' for count in left.values())}"
    if halved:
        others = f", and {len(halved) - 1:,} more dates would lose half or more" * (len(halved) > 1)
        detail = (
            f"{halved[0]} would go {loss}{others}. Nothing was changed. If that is right, send it again with `confirm`."
        )
        raise Problem("needs_confirmation", detail, {"dates": date_ranges(halved)})
    others = f", and {len(shrunk) - 1:,} more dates lost a tenth or more" * (len(shrunk) > 1)
    text = f"{shrunk[0]} went {loss}{others}."
    return [notice("fewer_flights", text, name=str(shrunk[0]), count=left["flights"], total=was["flights"])]
