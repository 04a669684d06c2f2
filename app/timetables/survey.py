"""A first look at a table, for a form: its columns, airports and dates. It goes as far as it can."""

from app.base import Json
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.reading import Reading
from app.timetables.columns.meanings import MEANINGS
from app.timetables.files.opening import read_sheet
from app.timetables.rows.days import Days
from app.timetables.rows.places import Places
from app.timetables.rows.table import Table
from app.timetables.rows.times import Times
from app.timetables.values.cells import whole


def survey(content: bytes, options: Reading, limits: Limits, airport: str | None = None) -> Json:
    """Return the table's sheets, columns, airports, terminals and dates, as far as it can be read.

    With an `airport`, the terminals and dates are its own.
    """
    found: Json = {name: [] for name in ("sheets", "headings", "airports", "terminals", "dates")}
    found |= {"columns": dict.fromkeys(MEANINGS), "fault": None}
    try:
        sheet = read_sheet(content, options, limits, [])
        found |= {"sheets": list(sheet.among), "headings": [each.heading.text for each in sheet.guess.every]}
        found["columns"] |= {name: at[0].position + 1 for name, at in sheet.guess.columns.items() if name in MEANINGS}
        # Rows that cannot be read are the conversion's to name, once it is known which are wanted.
        table = Table(sheet, options.model_copy(update={"skip_bad_rows": True}), [])
        days = Days(table, Times(table, None), None, only=False)
        table.keep_matching()
        found["terminals"] = _terminals(table)
        places = Places(table)
        found["airports"] = [{"id": name, "rows": rows} for name, rows in places.origins().most_common()]
        if airport:
            places.choose(airport.strip().upper())
            found["terminals"] = _terminals(table)
        dates = days.all() if table.dated else []
        found["dates"] = [] if days.lacking else list(map(str, dates))
    except Problem as problem:
        if problem.code != "invalid_request":
            raise
        found["fault"] = problem.detail
        offered = (answer for error in problem.errors for answer in error.get("answers", ()))
        found["sheets"] = found["sheets"] or [each["value"] for each in offered if each["option"] == "sheet"]
    return found


def _terminals(table: Table) -> list[str]:
    return sorted(set(map(whole, table.distinct("terminal"))))[:100]
