"""The local times of a site's airports."""

from collections.abc import Callable, Mapping
from datetime import date
from functools import cache

from app.base.airports import zone_of
from app.sites.clock import Clock, as_written


class Airports:
    """An airport's zone is the one in the settings, or else that of its code, or else one that came with a flight."""

    def __init__(self, zones: Mapping[str, str], own: str, learnt: Callable[[], Mapping[str, str]] = dict) -> None:
        """`own` is the site's zone, in which the times of an unknown airport are shown.

        `learnt` returns the zones that came with flights. It is called only if an airport is otherwise unknown.
        """
        self._zones, self._own, self._learnt = zones, own, cache(learnt)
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
        return self._zones.get(airport) or zone_of(airport) or self._learnt().get(airport)

    def learning(self, zones: Mapping[str, str]) -> "Airports":
        """Return a copy that takes these zones for the airports which are unknown."""
        return Airports(self._zones, self._own, lambda: {**zones, **self._learnt()})

    def _clock(self, airport: str) -> Clock:
        return Clock(self.zone(airport) or self._own)
