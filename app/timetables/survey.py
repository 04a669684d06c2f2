"""A first look at a table, for a form: its columns, airports and dates. It goes as far as it can."""

from app.base import Json
from app.base.problems import Problem
from app.base.settings import Limits
from app.timetables.checkpoints import INVENTED_SHARES
from app.timetables.columns.column import Columns
from app.timetables.columns.guess import Guess
from app.timetables.columns.meanings import MEANINGS
from app.timetables.files.opening import read_sheet
from app.timetables.files.workbooks import is_workbook, worksheets
from app.timetables.options import TableOptions
from app.timetables.rows.days import Days
from app.timetables.rows.places import Places
from app.timetables.rows.table import Table
from app.timetables.rows.times import Times


def survey(content: bytes, options: TableOptions, limits: Limits) -> Json:
    """Return the table's sheets, columns, airports and dates, as far as it can be read."""
    found: Json = {"sheets": [], "headings": [], "columns": _numbers({}), "airports": [], "dates": []}

    def note_guess(guess: Guess) -> None:
        found.update(headings=[each.heading.text for each in guess.every], columns=_numbers(guess.columns))

    try:
        if is_workbook(content):
            found["sheets"] = list(worksheets(content, limits))
        # Rows that cannot be read are the conversion's to name, once it is known which are wanted.
        table = Table(read_sheet(content, options, (), limits, [], note_guess), [], skip_bad_rows=True)
        found["airports"] = [{"id": name, "rows": rows} for name, rows in Places(table).origins().most_common()]
        found["dates"] = [str(day) for day in Days(table, Times(table, options), options.date).present() if day.year]
    except Problem as problem:
        if problem.code != "invalid_request":
            raise
        found["fault"] = problem.detail
    return {"fault": None, "shares": INVENTED_SHARES} | found


def _numbers(columns: Columns) -> dict[str, int | None]:
    return {name: columns[name][0].position + 1 if name in columns else None for name in MEANINGS}
