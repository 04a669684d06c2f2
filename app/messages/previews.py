"""What a site would make of a table, before anything is stored."""

from datetime import date, datetime

from app.games.base import Output
from app.games.reading import Reading
from app.games.surveys import Survey
from app.messages.answers import DateRange, Fault
from app.messages.site_basics import Warned
from app.sites.marshals.settings import Marshal
from app.sites.screening.schemas.settings import Checkpoint


class FlightsFound(Warned):
    """The flights that a table would give a site."""

    dates: list[DateRange]
    """The dates that it covers, including those that have passed."""
    flights: int
    """The number of flights on the dates from today on."""
    has_passed: bool
    """Whether every flight has left."""
    is_open_ended: bool
    """Whether the dates end only where `days` ends them, as those of a weekly pattern do."""
    first_departure: datetime | None
    """The earliest departure from today on, in the site's zone."""
    origins: list[str]
    """For a marshal site, the airports that flights leave."""
    terminals: list[str]
    """For a checkpoint, the flights' terminals. `""` stands for flights with none."""
    reading: Reading | None
    """All the options that a table was read with, for the site's `reading`."""
    checkpoint: Checkpoint | None
    """For a checkpoint, an invented one to start from, sized for these flights."""


class FlightsPreview(Output):
    """A flight table as a site would read it, or the faults and questions that keep it from being read."""

    survey: Survey
    """What the table holds. Its terminals and dates are those of `airport`."""
    airport: str | None
    """The airport that was asked for, or else the table's only one."""
    timezone: str | None
    """The zone that was asked for, or else that of the airport or the busiest one. If it is null, UTC stood in."""
    today: date
    """The date in that zone."""
    faults: list[Fault]
    """What an upload would be refused with. A preview also asks whether times that are marked as UTC really are."""
    found: FlightsFound | None
    """The flights, if there are no faults."""


class MarshalsPreview(Warned):
    """The marshals of a table."""

    marshals: list[Marshal]
    """The marshals, as a site's settings have them."""
