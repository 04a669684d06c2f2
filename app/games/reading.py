"""How a source of flight tables is read, and the answers to the reader's questions."""

import codecs
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from app.games.base import Output
from app.games.faults import refuse
from app.games.zones import known_zone

_Entries = Annotated[list[Annotated[str, Field(max_length=500)]], Field(max_length=50)]
_Name = Annotated[str, Field(max_length=200)]


class Reading(BaseModel):
    """How the tables of one source are read, whichever date is wanted and whatever game is made of them."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True)

    column: _Entries = []
    """`NAME=HEADING`, such as `departure=when_out`: what to read a column as. With no heading, none is read as that."""
    where: _Entries = []
    """`HEADING=VALUE` keeps only the rows with that value, and `HEADING!=VALUE` only the others.

    Several values for one heading are alternatives. Case does not matter, and one `*` stands for any text.
    """
    ignore: _Entries = []
    """The heading of a column that says nothing about the flights. It is neither read nor asked about."""
    terminal: _Name | None = None
    """The terminal whose departures to take, or several with commas. `none` stands for flights that have none."""
    timezone: _Name | None = None
    """The airport's zone, such as Europe/Paris. Times that are marked as UTC are converted to it; `UTC` keeps them."""
    airport_zone: Annotated[list[_Name], Field(max_length=1000)] = []
    """`AIRPORT=ZONE`, such as `XXX=Europe/Paris`: an airport's own zone, for a `tours` game or a site of marshals."""
    date_order: Literal["dmy", "mdy"] | None = None
    """How to read dates like 01/02/2024, where the table does not show it."""
    after_midnight: Literal["next_day", "same_day"] | None = None
    """Which day the last rows are on, where a day's times are in order and start again after midnight."""
    clock_change: Literal["earlier", "later"] | None = None
    """Which of its two possible instants a local time means, if a change of the clocks skips or repeats it."""
    encoding: _Name | None = None
    """Of a text file that is neither UTF-8 nor UTF-16, such as cp1251. By default it is guessed."""
    sheet: _Name | None = None
    """The sheet of a workbook, or the list in a JSON file, to take if there are several flight tables."""
    keep_cancelled: bool = False
    """Keep cancelled flights."""
    keep_codeshares: bool = False
    """Keep every row of an aircraft that is listed more than once."""
    keep_cargo: bool = False
    """Keep cargo and positioning flights."""
    keep_arrivals: bool = False
    """Keep the rows that are marked as arrivals, and take them for departures."""
    skip_bad_rows: bool = False
    """Leave out, with a warning, the rows that have a cell which cannot be read."""

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        return known_zone(name) if name else None

    @field_validator("airport_zone")
    @classmethod
    def _airports_with_zones(cls, entries: list[str]) -> list[str]:
        parts = [entry.rpartition("=") for entry in entries]
        if not all(airport.strip() for airport, _, _ in parts):
            raise ValueError("This should be an airport and its time zone, like XXX=Europe/Paris.")
        return [f"{airport.strip().upper()}={known_zone(zone.strip())}" for airport, _, zone in parts]

    def over(self, saved: bytes | None) -> Self:
        """Return these options laid over a saved reading. Raises `invalid_request` if the file is not one."""
        if saved is None:
            return self
        try:
            reading = Reading.model_validate_json(saved.removeprefix(codecs.BOM_UTF8))
        except ValidationError as invalid:
            fault = invalid.errors()[0]
            refuse((), ": ".join(["The saved reading is invalid", *map(str, fault["loc"]), fault["msg"]]))
        chosen = {entry.partition("=")[0] for entry in self.column}
        kept = [entry for entry in reading.column if entry.partition("=")[0] not in chosen]
        lists = {"column": kept, "where": reading.where, "ignore": reading.ignore}
        zoned = {entry.rpartition("=")[0] for entry in self.airport_zone}
        lists["airport_zone"] = [entry for entry in reading.airport_zone if entry.rpartition("=")[0] not in zoned]
        joined = {name: list(dict.fromkeys(entries + getattr(self, name))) for name, entries in lists.items()}
        return self.model_copy(update=dict(reading) | self.model_dump(exclude_defaults=True) | joined)


class MarshalReading(BaseModel):
    """The options of a `Reading` that apply to a table of marshals."""

    model_config = Reading.model_config

    column: _Entries = []
    """`NAME=HEADING`, such as `id=badge`: what to read a column as. The names are `id`, `base` and `days_off`."""
    ignore: _Entries = []
    """The heading of a column that is neither read nor asked about."""
    date_order: Literal["dmy", "mdy"] | None = None
    """How to read days off like 01/02/2024, where the table does not show it."""
    encoding: _Name | None = None
    """Of a text file that is neither UTF-8 nor UTF-16, such as cp1251. By default it is guessed."""
    sheet: _Name | None = None
    """The sheet of a workbook, or the list in a JSON file, to take if there are several."""

    def as_reading(self) -> Reading:
        return Reading(**self.model_dump())


class Answer(Output):
    """One way to answer a question about a flight table: send the table again with this option added."""

    text: str
    """What this answer says, for people."""
    option: str
    """The option's name, such as `where`."""
    value: str | None
    """The option's value, such as `IO=O`. It is null where only the user can know it, as with a time zone."""
    prefix: str | None = None
    """What goes before a value that only the user can know, such as `departure=` before a heading."""
