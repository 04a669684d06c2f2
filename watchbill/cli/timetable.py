"""`watchbill timetable`. A flag that is left out takes the default of `app.timetables.options`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

import typer

from watchbill.cli import files
from watchbill.cli.exits import as_flags, give_up, settings_or_exit, tell

if TYPE_CHECKING:
    from app.timetables.flights import Conversion
    from app.timetables.options import TableOptions

OptionsT = TypeVar("OptionsT", bound="TableOptions")

timetable = typer.Typer(no_args_is_help=True, help="Turn a flight table into a request.")

Flights = Annotated[
    Path, typer.Argument(help="The table: CSV, TSV, xlsx, xls, ods, JSON or SSIM; - for standard input.")
]
Date = Annotated[str | None, typer.Option(help="The day to take, as 2013-11-27, if the table holds several.")]
Seats = Annotated[int | None, typer.Option(help="Seats of a flight for which the table has none. [default: 120]")]
Order = Annotated[str | None, typer.Option(help="dmy or mdy: how to read dates like 01/02/2024.")]
Encoding = Annotated[str | None, typer.Option(help="The file's encoding, such as cp1251, if not UTF-8 or UTF-16.")]
Sheet = Annotated[str | None, typer.Option(help="The sheet to take, or the list in JSON, if there are several.")]
Columns = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=HEADING", help="What to read a column as, such as departure=when_out. Repeatable."),
]
Where = Annotated[
    list[str] | None,
    typer.Option(
        metavar="HEADING=VALUE", help="Keep only the rows with this value, or with != the others. Repeatable."
    ),
]
Ignore = Annotated[
    list[str] | None, typer.Option(metavar="HEADING", help="A column to neither read nor ask about. Repeatable.")
]
Terminal = Annotated[str | None, typer.Option(help="The terminal whose departures to take, or several with commas.")]
Zone = Annotated[
    str | None, typer.Option(help="The airport's zone, such as Europe/Paris, for times marked UTC. UTC keeps them.")
]
AirportZones = Annotated[
    list[str] | None,
    typer.Option(metavar="AIRPORT=ZONE", help="An airport's own zone, such as XXX=Europe/Paris. Repeatable."),
]
AfterMidnight = Annotated[
    str | None, typer.Option(help="next_day or same_day: where a day's times start again after midnight.")
]
ClockChange = Annotated[
    str | None, typer.Option(help="earlier or later: the instant of a local time that the clocks skip or repeat.")
]
SavedReading = Annotated[Path | None, typer.Option(help="A file from --save-reading. Other flags add to it.")]
SaveReading = Annotated[
    Path | None, typer.Option(help="Write how the table was read here, for its source's next table.")
]
KeepCancelled = Annotated[bool, typer.Option("--keep-cancelled", help="Keep cancelled flights.")]
KeepCodeshares = Annotated[
    bool, typer.Option("--keep-codeshares", help="Keep every row of an aircraft that has several.")
]
KeepCargo = Annotated[bool, typer.Option("--keep-cargo", help="Keep cargo and positioning flights.")]
KeepArrivals = Annotated[bool, typer.Option("--keep-arrivals", help="Treat arrivals as departures.")]
SkipBadRows = Annotated[bool, typer.Option("--skip-bad-rows", help="Leave out rows with a cell that cannot be read.")]
Output = Annotated[Path | None, typer.Option(help="Write the request here, and not to standard output.")]
Marshals = Annotated[str, typer.Option(help="BASE=N,BASE=N, or one number to share among the airports.")]
LeastGround = Annotated[int | None, typer.Option(help="The shortest layover between two flights. [default: 45]")]
MostGround = Annotated[int | None, typer.Option(help="The longest layover, up to three days. [default: 360]")]
Duty = Annotated[int | None, typer.Option(help="The longest tour, from leaving to landing at the base. [default: any]")]


@timetable.command()
def screening(
    context: typer.Context,
    flights: Flights,
    airport: Annotated[str | None, typer.Option(help="The airport to take, if the table holds several.")] = None,
    date: Date = None,
    checkpoint: Annotated[
        Path | None, typer.Option(help="Resources, teams and levels as JSON. [default: invented]")
    ] = None,
    window_minutes: Annotated[
        int | None, typer.Option(help="A window's length; capacity scales. [default: 60]")
    ] = None,
    load_factor: Annotated[float | None, typer.Option(help="The share of seats taken. [default: 0.85]")] = None,
    lead_minutes: Annotated[float | None, typer.Option(help="How early people come, on average. [default: 90]")] = None,
    spread_minutes: Annotated[float | None, typer.Option(help="The standard deviation of that. [default: 30]")] = None,
    surge: Annotated[
        float | None,
        typer.Option(help="Require headroom for this many more people: 0.1 is 10%. [default: as much of 0.1 as fits]"),
    ] = None,
    headroom: Annotated[bool, typer.Option(help="Hold some capacity back, so that lines stay short.")] = True,
    rules: Annotated[
        bool, typer.Option("--rules", help="Rules for the invented checkpoint: selectees get enhanced checks.")
    ] = False,
    default_seats: Seats = None,
    date_order: Order = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    column: Columns = None,
    where: Where = None,
    ignore: Ignore = None,
    terminal: Terminal = None,
    timezone: Zone = None,
    after_midnight: AfterMidnight = None,
    clock_change: ClockChange = None,
    keep_cancelled: KeepCancelled = False,
    keep_codeshares: KeepCodeshares = False,
    keep_cargo: KeepCargo = False,
    keep_arrivals: KeepArrivals = False,
    skip_bad_rows: SkipBadRows = False,
    reading: SavedReading = None,
    save_reading: SaveReading = None,
    output: Output = None,
) -> None:
    """Turn a table of departures into a screening game."""
    from app.timetables.options import ScreeningOptions
    from app.timetables.screening import screening_request

    limits, options = settings_or_exit(), _options(ScreeningOptions, context.params)
    files.check_outputs(output, save_reading, source=flights)
    equipment = None if checkpoint is None else files.read(checkpoint, limits.max_body_bytes)
    _write(screening_request(files.read(flights), equipment, options, limits), output, save_reading)


@timetable.command()
def tours(
    context: typer.Context,
    flights: Flights,
    marshals: Marshals,
    date: Date = None,
    min_ground_minutes: LeastGround = None,
    max_ground_minutes: MostGround = None,
    max_legs: Annotated[int | None, typer.Option(help="The most flights in a tour, 2 to 6. [default: 4]")] = None,
    max_duty_minutes: Duty = None,
    default_seats: Seats = None,
    date_order: Order = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    column: Columns = None,
    where: Where = None,
    ignore: Ignore = None,
    terminal: Terminal = None,
    timezone: Zone = None,
    airport_zone: AirportZones = None,
    after_midnight: AfterMidnight = None,
    clock_change: ClockChange = None,
    keep_cancelled: KeepCancelled = False,
    keep_codeshares: KeepCodeshares = False,
    keep_cargo: KeepCargo = False,
    keep_arrivals: KeepArrivals = False,
    skip_bad_rows: SkipBadRows = False,
    reading: SavedReading = None,
    save_reading: SaveReading = None,
    output: Output = None,
) -> None:
    """Turn a table of flights into a marshal game of any size, whose tours the solver finds."""
    from app.timetables.options import ToursOptions
    from app.timetables.tours import tours_request

    limits, options = settings_or_exit(), _options(ToursOptions, context.params)
    files.check_outputs(output, save_reading, source=flights)
    _write(tours_request(files.read(flights), options, limits), output, save_reading)


@timetable.command()
def schedules(
    context: typer.Context,
    flights: Flights,
    marshals: Marshals,
    date: Date = None,
    min_ground_minutes: LeastGround = None,
    max_ground_minutes: MostGround = None,
    max_legs: Annotated[int | None, typer.Option(help="The most flights in a tour, 2 to 4. [default: 2]")] = None,
    max_duty_minutes: Duty = None,
    default_seats: Seats = None,
    date_order: Order = None,
    encoding: Encoding = None,
    sheet: Sheet = None,
    column: Columns = None,
    where: Where = None,
    ignore: Ignore = None,
    terminal: Terminal = None,
    timezone: Zone = None,
    after_midnight: AfterMidnight = None,
    clock_change: ClockChange = None,
    keep_cancelled: KeepCancelled = False,
    keep_codeshares: KeepCodeshares = False,
    keep_cargo: KeepCargo = False,
    keep_arrivals: KeepArrivals = False,
    skip_bad_rows: SkipBadRows = False,
    reading: SavedReading = None,
    save_reading: SaveReading = None,
    output: Output = None,
) -> None:
    """Turn a table of flights into a marshal game that lists every tour from each base."""
    from app.timetables.options import SchedulesOptions
    from app.timetables.schedules import schedules_request

    limits, options = settings_or_exit(), _options(SchedulesOptions, context.params)
    files.check_outputs(output, save_reading, source=flights)
    _write(schedules_request(files.read(flights), options, limits), output, save_reading)


def _options(model: type[OptionsT], flags: dict[str, Any]) -> OptionsT:
    from pydantic import ValidationError

    saved = None if flags["reading"] is None else files.read(Path(flags["reading"]))
    try:
        given = {name: flags[name] for name in model.model_fields if flags.get(name) is not None}
        return model.model_validate(given).over(saved)
    except ValidationError as invalid:
        give_up(
            "; ".join(
                f"--{str(error['loc'][0]).replace('_', '-')}: {error['msg'].removeprefix('Value error, ')}"
                for error in invalid.errors()
            )
        )


def _write(conversion: "Conversion", output: Path | None, save_reading: Path | None) -> None:
    for warning in conversion.warnings:
        tell(f"warning: {as_flags(warning)}")
    if save_reading:
        files.write(save_reading, conversion.reading.model_dump_json(exclude_defaults=True, indent=2).encode() + b"\n")
    files.write(output, json.dumps(conversion.request, ensure_ascii=False).encode() + b"\n")
