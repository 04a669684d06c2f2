"""`watchbill site load`."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from watchbill.cli import files, timetable
from watchbill.cli.remote import USUAL_URL, SiteName, Url, as_json, site_at
from watchbill.cli.site.printing import AsJson, change_line, dates, say, warn

_NOT_FOR_READING = {"context", "default_seats", "output"}


def _with_reading_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command, in place of its `**options`, the flags that both `watchbill timetable` commands have."""
    *own, _ = inspect.signature(command).parameters.values()
    screening, schedules = (inspect.signature(each).parameters for each in (timetable.screening, timetable.schedules))
    names = (screening.keys() & schedules.keys()) - _NOT_FOR_READING - {each.name for each in own}
    shared = [each for each in screening.values() if each.name in names]
    vars(command)["__signature__"] = inspect.Signature([*own, *shared])
    command.__annotations__ |= {each.name: each.annotation for each in shared}
    return command


@_with_reading_flags
def load(
    name: SiteName,
    flights: timetable.Flights,
    url: Url = USUAL_URL,
    confirm: Annotated[
        bool, typer.Option("--confirm", help="Load it even if a date loses half or more of its flights or people.")
    ] = False,
    whole: AsJson = False,
    date: Annotated[
        str | None, typer.Option(help="The one date to load, as 2027-03-12, or the date of a table that has none.")
    ] = None,
    days: Annotated[
        int | None, typer.Option(help="For how many days to load a weekly pattern with no end. [default: 180]")
    ] = None,
    airport: Annotated[
        str | None, typer.Option(help="The airport as the table names it. [default: the site's]")
    ] = None,
    airport_zone: timetable.AirportZones = None,
    reading: Annotated[Path | None, typer.Option(help="A file from `--save-reading`. [default: the site's]")] = None,
    save_reading: timetable.SaveReading = None,
    **options: Any,
) -> None:
    """Load a flight table. It replaces the flights of the dates that it covers, and changes outlive it."""
    options |= {"confirm": confirm, "date": date, "days": days, "airport": airport, "airport_zone": airport_zone}
    given = {flag: value for flag, value in options.items() if value is not False}
    table, saved = files.read(flights), None if reading is None else files.read(reading)
    files.check_outputs(None, save_reading, source=flights)
    with site_at(url, name) as site:
        loaded = site.load_table(table, reading=saved, **given)
    if save_reading:
        files.write(save_reading, as_json(loaded.get("reading", {}), indent=2))
    if whole:
        files.write(None, as_json(loaded))
        return
    warn(loaded["warnings"])
    warn(f"The flight of this change is not loaded: {change_line(each)}" for each in loaded["orphaned_changes"])
    say([f"Loaded {loaded['flights']:,} flights for {dates(loaded['dates'])}.", *filter(None, [loaded.get("columns")])])
