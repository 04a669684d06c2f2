"""Departures to a screening game: whole arrivals by window and risk level, with no randomness."""

from collections import defaultdict
from itertools import accumulate, pairwise
from statistics import NormalDist

from app.timetables import checkpoints
from app.timetables.flights import Conversion, Flight, clock, rows, targets_of
from app.timetables.options import ScreeningOptions

_TAIL = 4
"""Standard deviations before the mean at which the first people come."""


def screening_request(flights: list[Flight], options: ScreeningOptions, checkpoint: None) -> Conversion:
    warnings: list[str] = []
    shares = checkpoints.DEFAULT_SHARES
    targets = targets_of(flights, options.default_seats, warnings)
    arrivals: defaultdict[int, dict[str, dict[str, int]]] = defaultdict(dict)
    for flight, target in zip(flights, targets, strict=True):
        first, curve = _curve(flight.departs, options)
        for level, people in zip(shares, _apportion(_passengers(flight, options), list(shares.values())), strict=True):
            for window, count in enumerate(_spread(people, curve), first):
                if count:
                    arrivals[window].setdefault(target["id"], {})[level] = count
    if unsized := [flight.row for flight in flights if flight.seats is None and flight.passengers is None]:
        warnings.append(
            f"{len(unsized):,} flights have no seat count and were given {options.default_seats}: {rows(unsized)}."
        )
    span = range(min(arrivals, default=0), max(arrivals, default=0) + 1)
    peak = max(sum(sum(levels.values()) for levels in arrivals[window].values()) for window in span)
    warnings.append("The checkpoint is invented: its risk levels, resources, capacities and detection rates.")
    equipment = checkpoints.invented(peak)
    windows = [{"id": clock(window * options.window_minutes), "arrivals": arrivals[window]} for window in span]
    return Conversion({"game": {"kind": "screening", **equipment, "targets": targets, "windows": windows}}, warnings)


def _passengers(flight: Flight, options: ScreeningOptions) -> int:
    if flight.passengers is not None:
        return flight.passengers
    return round(options.load_factor * (options.default_seats if flight.seats is None else flight.seats))


def _curve(departs: int, options: ScreeningOptions) -> tuple[int, list[float]]:
    """The first window, and the share of people in by the end of each: a normal curve, cut off at departure."""
    length, mean = options.window_minutes, departs - options.lead_minutes
    if options.spread_minutes < 1e-6:
        return int(min(mean, departs - 1) // length), [1.0]
    curve, first = NormalDist(mean, options.spread_minutes), int((mean - _TAIL * options.spread_minutes) // length)
    ends = range((first + 1) * length, departs, length)
    return first, [*(curve.cdf(end) / curve.cdf(departs) for end in ends), 1.0]


def _spread(people: int, curve: list[float]) -> list[int]:
    return [later - earlier for earlier, later in pairwise([0, *(round(people * share) for share in curve)])]


def _apportion(people: int, shares: list[float]) -> list[int]:
    """By largest remainder."""
    *_, total = accumulate(shares)
    exact = [people * share / total for share in shares]
    counts = [int(each) for each in exact]
    for place in sorted(range(len(shares)), key=lambda place: counts[place] - exact[place])[: people - sum(counts)]:
        counts[place] += 1
    return counts
