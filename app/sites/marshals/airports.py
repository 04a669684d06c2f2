"""The local times of a site's airports."""

from collections.abc import Mapping
from datetime import date
from functools import cache

from app.base.airports import zone_of
from app.sites.clock import Clock, as_written


class Airports:
    """An airport's zone is the one in the settings, or else that of its code."""

    def __init__(self, zones: Mapping[str, str], own: str) -> None:
        """`own` is the site's zone, in which the times of an unknown airport are shown."""
        self._zones, self._own = zones, own
        self.clock = cache(self._clock)

    def parse(self, airport: str, text: str) -> int:
        """Read a time that is local to the airport if it has no offset. Raises `ValueError` with a message."""
        instant = self.clock(airport).parse(text)
        if not (self.zone(airport) or as_written(text).tzinfo):
            raise ValueError(
                f"The time zone of {airport[:80]!r} is not known. Give this time its offset, or add the airport to the "
                "site's settings."
            )
        return instant

    def date_of(self, airport: str, text: str) -> date:
        """Return the local date of a valid time. That is the date as it is written, unless it is written in UTC."""
        clock, written = self.clock(airport), as_written(text)
        return clock.date_of(clock.parse(text)) if written.tzinfo and not written.utcoffset() else written.date()

    def zone(self, airport: str) -> str | None:
        """Return the name of the airport's zone, if that is known."""
        return self._zones.get(airport) or zone_of(airport)

    def _clock(self, airport: str) -> Clock:
        return Clock(self.zone(airport) or self._own)
