"""What both kinds of marshal game make of a day's flights and those that follow: tours, targets and notices."""

import datetime
import math

import numpy as np

from app.base import Json
from app.base.notices import Notice, notice
from app.games.network import Network, Terms
from app.games.tour_graph import TourGraph
from app.timetables.flights import DAY, Flight, clock, leg_name, named, targets_of
from app.timetables.options import MarshalOptions

LONGEST_LABEL = 512


class Connections:
    """A tour begins with one of the day's `own` flights. It may go on with the `following`, which are numbered next."""

    def __init__(self, own: list[Flight], following: list[Flight], options: MarshalOptions) -> None:
        flights, self._options = own + following, options
        origins, destinations = [each.origin for each in flights], [each.destination for each in flights]
        self.airports = sorted(set(origins))
        departs = [each.departure.timestamp() / 60 for each in flights]
        arrives = [(each.departure + each.length).timestamp() / 60 for each in flights]
        ground = options.min_ground_minutes, options.max_ground_minutes
        self._network = Network(origins, destinations, departs, arrives, ground)
        self._origins, self._destinations = np.array(origins), np.array(destinations)
        self._is_later = np.arange(len(flights)) >= len(own)

    def tours(self, base: str, *, later: bool = False) -> TourGraph:
        """Return the tours from a base that begin on the day, or else those that begin `later`."""
        options = self._options
        terms = Terms(home=base, legs=options.max_legs, duty=options.max_duty_minutes or math.inf)
        # Only a tour's first leg leaves its base.
        may_begin = (self._is_later == later) & (self._destinations != base)
        return self._network.tours(terms, may_begin | (self._origins != base))

    def beginnings(self, base: str) -> int:
        """Return how many of the day's departures from a base begin a tour."""
        return sum(len(layer.flights) for layer in self.tours(base).layers[:1])


def last_date(flights: list[Flight], options: MarshalOptions) -> datetime.date:
    """Return the last local date on which a leg can leave, in a tour that begins with one of these flights."""
    landed = max(each.arrival.replace(tzinfo=None) for each in flights if each.arrival)
    between = options.max_legs - 2
    # Each leg in between takes under a day, and crossing the date line can add one more.
    minutes = (between + 1) * options.max_ground_minutes + DAY * (between + bool(between))
    return (landed + datetime.timedelta(minutes=min(minutes, DAY + (options.max_duty_minutes or minutes)))).date()


def labelled_targets(
    own: list[Flight], onward: list[Flight], day: datetime.date, default_seats: int, notices: list[Notice]
) -> list[Json]:
    """Return a target for each of the day's flights, and then for each later one that its tours use."""
    flights = own + onward
    targets = targets_of(own, day, default_seats, notices)
    targets = targets_of(flights, day, default_seats, []) if onward else targets
    for target, flight in zip(targets, flights, strict=True):
        label = f"{leg_name(flight, day)} to {flight.destination} {clock(flight.arrival or flight.departure, day)}"
        target["label"] = label[:LONGEST_LABEL]
    if onward:
        text = f"The game has flights after {day}, since tours that begin on that day use them: {named(onward)}."
        notices.append(notice("next_day_legs", text, ids=[each["id"] for each in targets[len(own) :]]))
    return targets


def report_bare(bare: int, total: int, options: MarshalOptions, notices: list[Notice]) -> None:
    """Add a notice if any of the day's flights are in no tour."""
    if bare:
        what = "round trip" if options.max_legs == 2 else "tour"
        what += " within `max_duty_minutes`" * bool(options.max_duty_minutes)
        text = f"{bare:,} of {total:,} flights are in no {what} from a base, so no marshal can cover them."
        notices.append(notice("flights_without_tours", text, count=bare, total=total))
