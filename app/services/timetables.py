"""Turning flight tables into requests, and the examples. Every table is read in a helper process."""

from app import examples
from app.base import Json
from app.services.context import Context
from app.services.offload import in_thread
from app.timetables import schedules, screening, tours
from app.timetables import survey as surveys
from app.timetables.flights import Conversion
from app.timetables.options import SchedulesOptions, ScreeningOptions, TableOptions, ToursOptions


async def to_screening(
    context: Context, table: bytes, checkpoint: bytes | None, options: ScreeningOptions
) -> Conversion:
    """Return a screening request for the table's departures. Raises `invalid_request` if it cannot be read."""
    return await context.offload.run(True, screening.screening_request, table, checkpoint, options, context.settings)


async def example_table() -> bytes:
    """Return the real flight table that ships with the service, as CSV."""
    return await in_thread(examples.real_table)


async def invented_table(name: str) -> str:
    """Return an invented example table as CSV. Raises `not_found` for an unknown name."""
    return await in_thread(examples.table, name)


async def to_schedules(context: Context, table: bytes, options: SchedulesOptions) -> Conversion:
    """Return a request for rosters over the table's flights. Raises `invalid_request` if it cannot be read."""
    return await context.offload.run(True, schedules.schedules_request, table, options, context.settings)


async def to_tours(context: Context, table: bytes, options: ToursOptions) -> Conversion:
    """Return a `tours` request over the table's flights. Raises `invalid_request` if it cannot be read."""
    return await context.offload.run(True, tours.tours_request, table, options, context.settings)


async def survey(context: Context, table: bytes, options: TableOptions) -> Json:
    """Return the table's `Survey`: its columns, airports and dates, and any fault that ended the reading."""
    return await context.offload.run(True, surveys.survey, table, options, context.settings)


async def example(name: str) -> Json:
    """Return an example request. Some are made from a table first. Raises `not_found` for an unknown name."""
    return await in_thread(examples.request, name)
