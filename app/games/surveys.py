"""What a flight table holds, as it is sent."""

from app.games.base import Output


class SurveyedAirport(Output):
    """Where flights leave from."""

    id: str
    """As the options `airport` and `marshals` take it."""
    rows: int
    """On all dates together."""


class Survey(Output):
    """The choices that a flight table leaves, as far as it could be read."""

    sheets: list[str]
    """Of a workbook."""
    headings: list[str]
    """In order. The option `column` also takes a column's number, counted from 1."""
    columns: dict[str, int | None]
    """For each name that the option `column` takes: the number of the column that was read as that, if one was."""
    airports: list[SurveyedAirport]
    """The busiest first. Empty if the table names none."""
    dates: list[str]
    """In order. Empty if the table has no dates, or none with a year."""
    shares: dict[str, float]
    """The invented checkpoint's share of passengers in each risk level, for a checkpoint file that starts from it."""
    fault: str | None
    """Why the table could not be read further."""
