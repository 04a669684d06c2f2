"""The schema of a survey, which describes what a flight table holds."""

from app.games.base import Output


class SurveyedAirport(Output):
    """An airport from which flights in the table leave."""

    id: str
    """The airport's id, in the form that the options `airport` and `marshals` take."""
    rows: int
    """The number of rows that leave from this airport, on all dates together."""


class Survey(Output):
    """The sheets, columns, airports and dates of a flight table, as far as it could be read."""

    sheets: list[str]
    """The names of the sheets, if the file is a workbook."""
    headings: list[str]
    """The column headings, in order. The option `column` takes a heading, or a column's number counted from 1."""
    columns: dict[str, int | None]
    """For each meaning that the option `column` takes, the number of the column that was read as it, or null."""
    airports: list[SurveyedAirport]
    """The airports of departure, busiest first. It is empty if the table names none."""
    terminals: list[str]
    """The terminals of departure, at all airports unless one was chosen. It is empty if the table names none."""
    dates: list[str]
    """The table's dates, in order. It is empty if the table has no dates, or none with a year."""
    fault: str | None
    """Why the table could not be read further."""
