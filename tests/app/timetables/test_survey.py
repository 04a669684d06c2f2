"""A first look at a table. All but the New York one are invented."""

import io

import openpyxl

from app.base.settings import Limits
from app.timetables.options import TableOptions
from app.timetables.survey import survey


def look(table, **options):
    return survey(
        table if isinstance(table, bytes) else table.replace("|", "\n").encode(), TableOptions(**options), Limits()
    )


def test_the_example_has_three_airports_and_one_date(service):
    table = service.http.get("/v1/timetables/example").content
    found = service.http.post("/v1/timetables/survey", content=table).json()
    assert (found["airports"][0], len(found["airports"])) == ({"id": "EWR", "rows": 367}, 3)
    assert (found["dates"], found["fault"]) == (["2013-11-27"], None)
    assert found["headings"][found["columns"]["departure"] - 1] == "sched_dep_time"


def test_a_table_that_lacks_a_column_still_gives_its_headings():
    table = "date,flight,zz|2026-01-06,ZQ1,7:00|2026-01-05,ZQ2,8:00|soon,ZQ3,9:00"
    found = look(table)
    assert (found["headings"], found["columns"]["departure"]) == (["date", "flight", "zz"], None)
    assert "No column was found for: departure" in found["fault"]
    found = look(table, column=["departure=3"])
    assert (found["dates"], found["columns"]["departure"], found["fault"]) == (["2026-01-05", "2026-01-06"], 3, None)


def test_dates_that_could_be_read_two_ways_are_not_guessed():
    table = "date,flight,departure|01/02/2026,ZQ1,7:00"
    assert (look(table)["dates"], "date_order" in look(table)["fault"]) == ([], True)
    assert look(table, date_order="dmy")["dates"] == ["2026-02-01"]


def test_a_workbook_with_two_tables_gives_their_names():
    book = openpyxl.Workbook()
    for page in (book.active, book.create_sheet("Tuesday")):
        page.append(["flight", "departure"])
        page.append(["ZQ1", "7:00"])
    book.save(file := io.BytesIO())
    assert look(file.getvalue())["sheets"] == ["Sheet", "Tuesday"]
    assert look(file.getvalue(), sheet="Tuesday")["fault"] is None
