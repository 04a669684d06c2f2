"""Finds the instants of a day's flights for a `tours` game, in which every flight must land after it leaves.

Times with offsets are instants already. Others are local to their own airports. If those are cities or are invented,
one clock serves for all. That gives the same tours, since ground time and duty are each measured at one airport.
"""

from collections.abc import Callable
from dataclasses import replace

from app.base.notices import Notice, notice
from app.timetables.faults import ask, listed, refuse
from app.timetables.flights import Flight, Timetable
from app.timetables.options import DatedReading
from app.timetables.rows.zones import AirportZones, lands_too_soon, zones_in
from app.timetables.timetable import Reader

Check = Callable[[list[Flight]], list[Flight]]
"""Takes the flights that the reader gave last. It refuses those with unsound times, or returns the sound ones."""

_MOST_MISFITS = 0.2
"""If a larger share of the flights cannot have their length, the airports' codes are taken to be invented."""
_OPTION = "airport_zone={}=AREA/CITY"


def read_instants(reader: Reader, options: DatedReading, notices: list[Notice]) -> tuple[Timetable, Check]:
    """Return the flights of the chosen day, and the check to apply to those of the following days."""
    if reader.has_instants:
        return _checked(reader.for_a_game(options.date), lambda flights: reader.sound(flights, lands_too_soon))
    zones, before = AirportZones(reader.places.every(), zones_in(options), options.timezone), len(notices)
    reader.start_again(zones)
    timetable = reader.for_a_game(options.date)
    if options.airport_zone or _are_real(zones, timetable.flights, options):
        remedy = f"Check its times, or give both airports' zones with `{_OPTION.format('AIRPORT')}`."
        remedy += " Zones depend on the season, so `date` may settle it." * timetable.undated

        def check(flights: list[Flight]) -> list[Flight]:
            _settle_unknown(zones.unknown(flights), options.timezone, notices)
            return reader.sound(flights, zones.fault, remedy)

        return _checked(timetable, check)
    del notices[before:]
    reader.start_again(None)
    timetable = reader.for_a_game(options.date)
    text = (
        "The airports' time zones are unknown, or do not fit the flights' lengths, so every time was given the offset "
        f"of {options.timezone or 'UTC'}. The tours are the same, unless a flight crosses the date line with no date "
        "of arrival or an airport's clocks change. `airport_zone` gives an airport's zone."
    )
    notices.append(notice("one_clock_assumed", text, name=options.timezone or "UTC"))
    remedy = f"Check its times, or give each airport's zone with `{_OPTION.format('AIRPORT')}`."
    return _checked(timetable, lambda flights: reader.sound(flights, lands_too_soon, remedy))


def _checked(timetable: Timetable, check: Check) -> tuple[Timetable, Check]:
    if not (flights := check(timetable.flights)):
        refuse("No flight is left, since none has times that can be right. Turn `skip_bad_rows` off to see why.")
    return replace(timetable, flights=flights), check


def _are_real(zones: AirportZones, flights: list[Flight], options: DatedReading) -> bool:
    """Return whether the flights show that the airports are those that their codes stand for."""
    verdicts = [each for each in map(zones.fits, flights) if each is not None]
    # People also give `timezone=UTC` for times that really are in UTC.
    most = 0 if options.timezone == "UTC" else _MOST_MISFITS
    return bool(verdicts) and verdicts.count(False) <= most * len(verdicts)


def _settle_unknown(airports: list[str], timezone: str | None, notices: list[Notice]) -> None:
    """Ask for the zones of these airports, unless `timezone` is there to stand in."""
    if not airports:
        return
    text = f"No time zone is known for {listed(airports, 12)}"
    if not timezone:
        answers = {_OPTION.format(each): f"you know that of {each}" for each in airports[:3]}
        ask(f"{text}.", answers | {"timezone=AREA/CITY": "one zone has them all"})
    text += f", so {timezone} was taken. `airport_zone` gives an airport's own."
    if (assumed := notice("zone_assumed", text, ids=airports, name=timezone)) not in notices:
        notices.append(assumed)
