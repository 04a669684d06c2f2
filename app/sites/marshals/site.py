"""The pages of a marshal site. Besides those of any site, it has `roster:DATE`, `history:DATE` and `odds:DATE`."""

import hashlib
import math
from datetime import date
from functools import cached_property

import numpy as np
from pydantic import RootModel

from app.sites.clock import DAY
from app.sites.marshals.airports import Airports
from app.sites.marshals.flights import Flights
from app.sites.marshals.settings import MarshalSettings
from app.sites.marshals.stored import Change, Day, Head, History, Odds, Revision, Roster, flights_on
from app.sites.site import Site, settings_as


class _Changes(RootModel[list[Change]]):
    pass


class MarshalSite(Site):
    """A site whose days are rosters."""

    _settings: tuple[object, MarshalSettings] | None = None
    _flights: tuple[str, Flights] | None = None

    @cached_property
    def head(self) -> Head:
        return self._model("head", Head, None)

    @property
    def settings(self) -> MarshalSettings:
        if self._settings is None or self._settings[0] is not self.head.settings:
            self._settings = self.head.settings, settings_as(MarshalSettings, self.head.settings)
        return self._settings[1]

    @cached_property
    def changes(self) -> list[Change]:
        return self._model("changes", _Changes, []).root

    @cached_property
    def digests(self) -> dict[tuple[str, date], str]:
        """The bases of days that this draft has worked out, by the state of the facts and the date."""
        return {}

    @property
    def standing(self) -> list[Change]:
        return [change for change in self.changes if change.withdrawn is None]

    @property
    def airports(self) -> Airports:
        return Airports(self.settings.airports, self.settings.timezone, self._zones_of_added_flights)

    def _zones_of_added_flights(self) -> dict[str, str]:
        return {
            change.origin if time == "departure" else change.details["destination"]: zone
            for change in self.standing
            if change.adds
            for time, zone in change.zones.items()
        }

    @property
    def reach(self) -> int:
        """How many days apart two duties can begin and still bear on each other. A way home may double a duty."""
        rules = self.settings.rules
        return 1 + math.ceil((2 * rules.duty + rules.rest) / DAY)

    def day(self, day: date) -> Day:
        return self._model(f"day:{day}", Day, {"date": day})

    def roster(self, day: date) -> Roster:
        return self._model(f"roster:{day}", Roster, {})

    def history(self, day: date) -> list[Revision]:
        return self._model(f"history:{day}", History, {}).revisions

    def odds(self, day: date) -> Odds:
        return Odds.model_validate(self.page(f"odds:{day}") or {})

    def flights(self) -> Flights:
        """Return the flights as they stood when the facts last changed. Later writes do not reach them."""
        if self._flights is None or self._flights[0] != self.head.facts:
            self._flights = self.head.facts, Flights(self.clock, self.timetables(flights_on), self.standing)
        return self._flights[1]

    def seed(self, *purpose: object) -> int:
        """Return secret dice that belong to the site and the purpose, and never to the facts."""
        return int.from_bytes(hashlib.blake2b(repr(purpose).encode(), key=self.head.secret.encode()).digest())

    def dice(self, *purpose: object) -> np.random.Generator:
        return np.random.default_rng(self.seed(*purpose))
