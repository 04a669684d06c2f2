"""What every kind of site stores. The fields of these models are part of the stored format."""

import hashlib
from abc import abstractmethod
from datetime import date
from typing import Annotated, Any, NamedTuple

import orjson
from pydantic import BaseModel, PlainSerializer

from app.base import Json
from app.sites.clock import Clock

Dates = Annotated[set[date], PlainSerializer(sorted)]


def digest(value: object) -> str:
    return hashlib.sha256(orjson.dumps(value, option=orjson.OPT_SORT_KEYS)).hexdigest()[:24]


class Loaded(NamedTuple):
    """What the flights of one date come to."""

    flights: int
    terminals: list[str]


class BaseChange(BaseModel):
    """A change, without the fields of its kind. It acts from `start`, which is never before it was made."""

    id: str
    at: int
    key: str
    """The fingerprint of the API key that made it."""
    start: int
    end: int | None = None
    note: str | None = None
    by: str | None = None
    """The name that the person who made it gave."""
    withdrawn: int | None = None
    call: tuple[str, str] | None = None
    """Digests of the Idempotency-Key and of the body of the call that made it."""

    flight: str | None = None
    adds: bool = False
    """Whether the flight exists even if no table has it."""
    details: Json = {}
    """The fields of `Flight` that are changed."""

    @property
    def batch(self) -> str:
        """The id of the list of changes that this one came in, or else its own."""
        return self.id.partition("-")[0]

    @property
    def subjects(self) -> set[tuple[str, str]]:
        """Each thing that it sets. Where two changes set the same thing at the same time, the later one holds."""
        return {(field, self.flight) for field in self.details} if self.flight else set()

    @abstractmethod
    def shown(self, clock: Clock) -> Json:
        """Return the change as the API shows it."""

    def heading(self, clock: Clock) -> Json:
        """Return the fields that the API shows alike for the changes of every kind of site."""
        optional = {"by": self.by, "added": self.adds}
        always = {"id": self.id, "at": clock.shown(self.at), "key": self.key or None}
        return always | {name: value for name, value in optional.items() if value}


class BaseOrder(BaseModel):
    """A job that is solving a day."""

    job_id: str


class Failure(BaseModel):
    """Why a day has no current plan, and when it is tried again if the facts stay as they are."""

    detail: str
    facts: str
    attempts: int
    retry: int


class BaseDay(BaseModel):
    """What a site keeps of one local date."""

    date: date
    failure: Failure | None = None


class BaseHead(BaseModel):
    """What every use of a site reads."""

    name: str
    secret: str
    """It keys the site's dice, and never leaves the service."""
    settings: Json
    """As they were sent."""
    settings_at: int
    settings_key: str
    notices: list[Json] = []
    """What is invented or unused in the settings."""
    facts: str
    """A token that changes whenever the facts do."""
    at: int
    """When the site was last written to. Its time never goes back, even if the store's clock does."""
    open_days: Dates = set()
    """The dates that have been ordered and have not ended."""
    orders: dict[date, Any] = {}
    """The jobs that are solving days, each as its kind's `BaseOrder`."""
    unplanned_since: int | None = None
    """Since when today or tomorrow has had flights and no current plan."""
