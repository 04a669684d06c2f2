"""A day as a site stores it. The fields of these models are part of the stored format."""

from typing import NamedTuple

from pydantic import BaseModel

from app.base import Json
from app.sites.screening.facts.windows import Window
from app.sites.stored import BaseDay, BaseOrder, digest

Odds = dict[str, dict[str, dict[str, float]]]
"""The chance of each team, by flight id and risk level."""
Counts = dict[str, dict[str, float]]
"""People, by risk level and team."""


class Held(NamedTuple):
    """People who came while no allowed team was open, and are still there."""

    departure: int
    terminal: str
    level: str
    people: int


class Backlog(BaseModel, frozen=True):
    """The people who have come by some instant, and have not been screened."""

    queue: dict[str, int] = {}
    held: list[Held] = []

    @property
    def digest(self) -> str:
        return digest(self.model_dump(mode="json"))


class Entry(BaseModel):
    """One window's odds and draw, which are the pages `odds:ID` and `rows:ID`."""

    id: str
    start: int
    end: int
    basis: str
    job_id: str
    at: int
    planned: Counts
    worst: dict[str, float]
    """Each risk level's worst case in this window."""
    loads: dict[str, float] = {}
    """The people whom the odds send to each resource, on average. An earlier release did not store them."""
    pinned: bool = False
    """Whether it was served, or its window has begun. It is then in force whenever its window has this basis."""


class Served(BaseModel):
    """A sheet as it was first served. Its rows are its entry's, and are kept for as long as the day is."""

    entry: str
    start: int
    end: int
    slot: int
    version: int
    job_id: str
    keys: list[str]
    """The fingerprints of the API keys that have read it."""


class Use(NamedTuple):
    """One resource in a span of time."""

    rate: int
    """Its capacity, in people an hour."""
    load: float


class Period(BaseModel):
    """A span of the past, and the entry that was in force during it."""

    start: int
    end: int
    entry: str
    job_id: str
    at: int
    planned: Counts
    uses: dict[str, Use] = {}
    """By resource, as it stood then. An earlier release did not store them."""


class Ordered(NamedTuple):
    """A window of a game that is being solved. `fixed` is the id of the entry whose odds the game takes as given."""

    basis: str
    fixed: str | None


class Order(BaseOrder):
    """A job that is solving a day."""

    terms: str
    """A digest of the settings that shape a job without being in any window's basis."""
    opening: Backlog
    windows: list[Ordered]


class Step(NamedTuple):
    """A window of a plan."""

    start: int
    end: int
    entry: str
    opening: str
    """The digest of the backlog that it was planned to begin with."""
    before: dict[str, int]
    """The queues when it begins, with people who were counted, moved or released. `after` is when it ends."""
    after: dict[str, int]


class Plan(BaseModel):
    """The job that last solved a day."""

    job_id: str
    terms: str
    steps: dict[str, Step]
    """By the window's basis."""
    closing: Backlog
    window_minutes: int
    value: float
    bound: float
    notices: list[Json]


class Day(BaseDay):
    """All that a site keeps of one local date, apart from its flights."""

    plan: Plan | None = None
    entries: list[Entry] = []
    """Of windows that have not ended, oldest first."""
    sheets: list[Served] = []
    past: list[Period] = []
    shortfalls: list[Json] = []

    def entry_for(self, window: Window) -> Entry | None:
        """Return the odds and draw that are in force in the window, or None if it has none that suit the facts."""
        suited = (entry for entry in self.entries if entry.basis == window.basis)
        return max(suited, key=lambda entry: entry.pinned, default=None)

    def sheet_of(self, entry: str) -> Served | None:
        return next((sheet for sheet in self.sheets if sheet.entry == entry), None)

    def pages(self) -> set[str]:
        """Return the names of the other pages that this day still needs."""
        rows = {entry.id for entry in self.entries} | {sheet.entry for sheet in self.sheets}
        return {f"odds:{entry.id}" for entry in self.entries} | {f"rows:{name}" for name in rows}
