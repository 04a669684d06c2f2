"""The pages of a screening site. Besides those of any site, it has these:

odds:ID         an entry's `Odds`
rows:ID         an entry's draw, as columns
"""

import threading
from datetime import date
from functools import cached_property

from cachetools import TTLCache
from pydantic import RootModel

from app.sites.screening.days.stored import Backlog, Day, Order
from app.sites.screening.facts.flights import Flights
from app.sites.screening.facts.stored import Arrived, Change, flights_on
from app.sites.screening.facts.windows import Layout, lay_out
from app.sites.screening.schemas.settings import SiteSettings
from app.sites.site import Site, settings_as
from app.sites.stored import BaseHead

_LAYOUTS: TTLCache[tuple[str, date], tuple[str, Layout]] = TTLCache(400, ttl=3 * 3600)
"""The newest layout of a site's day, with its version of the facts. Making one takes longer than a call should."""
_LAYOUTS_LOCK = threading.Lock()


class Head(BaseHead):
    """What every use of a screening site reads."""

    since: int
    """The start of the window that was running at `at`. All that is earlier is past, and is never worked out again."""
    backlog: Backlog = Backlog()
    """As of `since`."""
    counted: dict[str, str] = {}
    """For each resource whose line still goes by a count of it, the id of that change."""
    arrived: dict[str, Arrived] = {}
    orders: dict[date, Order] = {}


class _Changes(RootModel[list[Change]]):
    pass


class ScreeningSite(Site):
    """A site whose days are windows at a checkpoint."""

    @cached_property
    def head(self) -> Head:
        return self._model("head", Head, None)

    @property
    def settings(self) -> SiteSettings:
        return settings_as(SiteSettings, self.head.settings)

    @cached_property
    def changes(self) -> list[Change]:
        return self._model("changes", _Changes, []).root

    @property
    def standing(self) -> list[Change]:
        return [change for change in self.changes if change.withdrawn is None]

    @cached_property
    def _layouts(self) -> dict[tuple[str, date], Layout]:
        return {}

    def day(self, day: date) -> Day:
        return self._model(f"day:{day}", Day, {"date": day})

    def flights(self) -> Flights:
        """Return the flights as they stand. What is written to the site afterwards does not reach them."""
        return Flights(self.settings, self.timetables(flights_on), self.standing, dict(self.head.arrived))

    def layout(self, day: date) -> Layout:
        """Return the windows of the day that are not past."""
        head, since = self.head, max(self.head.since, self.clock.at(day))
        with _LAYOUTS_LOCK:
            facts, shared = _LAYOUTS.get((head.secret, day), ("", None))
        known = self._layouts.get((head.facts, day)) or (shared if facts == head.facts else None)
        if (layout := known and known.starting_at(since)) is None:
            known = layout = lay_out(self.settings, self.standing, self.flights(), day, since)
            with _LAYOUTS_LOCK:
                _LAYOUTS[head.secret, day] = head.facts, layout
        assert known is not None
        self._layouts[head.facts, day] = known
        return layout

    def writes(self) -> dict[str, bytes | None]:
        """Odds and draws that no day needs any more are deleted."""
        writes = super().writes()
        for name in [name for name in writes if name.startswith("day:")]:
            had, has = (
                Day.model_validate_json(page).pages() if page else set() for page in (self._read(name), writes[name])
            )
            writes |= dict.fromkeys(had - has)
        return writes
