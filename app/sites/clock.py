"""A site's time. An instant is a whole number of milliseconds since 1970, so the machine's zone never matters."""

import re
from datetime import UTC, date, datetime, time, timedelta

from app.base.zones import ZoneInfo

SECOND = 1000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
ONE_DAY = timedelta(days=1)

_EPOCH = datetime.fromtimestamp(0, UTC)
_MILLISECOND = timedelta(milliseconds=1)
_YEARS = range(1971, 2200)
_HAS_A_TIME = re.compile(r"\d{4}-?\d\d-?\d\d[Tt ]\d")
_LOST_PLUS = re.compile(r"(?<=\d) (?=\d\d:?\d\d$)")


def instant_of(moment: datetime) -> int:
    return (moment - _EPOCH) // _MILLISECOND


def parse_date(text: str) -> date:
    """Read a date like 2027-03-12. Raises `ValueError` with a message for the caller."""
    try:
        if (day := date.fromisoformat(text)).year in _YEARS:
            return day
    except ValueError:
        pass
    raise ValueError("This should be a date like 2027-03-12.")


def as_written(text: str) -> datetime:
    """Read a time in ISO 8601, with its offset if it has one. Raises `ValueError` with a message for the caller."""
    text = text.strip()
    try:
        # In a query, a `+` that was not escaped arrives as a space.
        moment = datetime.fromisoformat(_LOST_PLUS.sub("+", text) if "T" in text else text)
    except ValueError:
        moment = None
    if moment is None or moment.year not in _YEARS or not _HAS_A_TIME.match(text):
        raise ValueError("This should be a date and a time, like 2027-03-12T07:05 or 2027-03-12T07:05-05:00.")
    return moment


class Clock:
    """Converts between instants and the local dates and times of one zone."""

    def __init__(self, zone: str) -> None:
        self.zone = ZoneInfo(zone)

    def local(self, instant: int) -> datetime:
        return (_EPOCH + instant * _MILLISECOND).astimezone(self.zone)

    def date_of(self, instant: int) -> date:
        return self.local(instant).date()

    def shown(self, instant: int) -> str:
        """Write an instant in ISO 8601, with its offset."""
        return self.local(instant).isoformat(timespec="milliseconds" if instant % SECOND else "seconds")

    def time_of_day(self, instant: int) -> str:
        """Write an instant as briefly as tells it from the others of its day, such as `10:00`."""
        local = self.local(instant)
        spec = "milliseconds" if instant % SECOND else "seconds" if local.second else "minutes"
        repeated = len(self._instants(local.replace(tzinfo=None))) > 1
        return (local if repeated else local.replace(tzinfo=None)).isoformat(timespec=spec).partition("T")[2]

    def at(self, day: date, minutes: int = 0) -> int:
        """Return the first instant at which the clocks show so many minutes past the day's midnight.

        A time that the clocks skip is moved on by as much as they were.
        """
        return instant_of(datetime.combine(day, time(), self.zone) + timedelta(minutes=minutes))

    def grid(self, day: date, minutes: int) -> list[int]:
        """Return the edges of the day's windows: its two ends, and each time that the clocks show a multiple."""
        start, end, midnight = self.at(day), self.at(day + ONE_DAY), datetime.combine(day, time())
        walls = (midnight + timedelta(minutes=past) for past in range(0, 24 * 60, minutes))
        return sorted({start, end, *(each for wall in walls for each in self._instants(wall) if start < each < end)})

    def parse(self, text: str) -> int:
        """Read a time in ISO 8601, which is local if it has no offset. Raises `ValueError` with a message."""
        moment, text = as_written(text), text.strip()
        if moment.tzinfo:
            return instant_of(moment)
        match self._instants(moment):
            case [only]:
                return only
            case []:
                raise ValueError(f"The clocks skip {text} in {self.zone.key}. Give a time that exists, or an offset.")
            case both:
                choices = " or ".join(map(self.shown, both))
                raise ValueError(f"The clocks show {text} twice in {self.zone.key}. Give its offset: {choices}.")

    def parse_or_midnight(self, text: str) -> int:
        """Read a time as `parse` does, or a date as the instant at which it begins."""
        return self.parse(text) if _HAS_A_TIME.match(text) else self.at(parse_date(text))

    def _instants(self, wall: datetime) -> list[int]:
        """Return the instants at which the clocks show this time: none, one or two."""
        found = {instant_of(wall.replace(tzinfo=self.zone, fold=fold)) for fold in (0, 1)}
        return sorted(each for each in found if abs(self.local(each).replace(tzinfo=None) - wall) < _MILLISECOND)
