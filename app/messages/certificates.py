"""A certificate, as it is sent and as `watchbill verify` reads it."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag

from app.base import Json
from app.games.base import Output
from app.games.strategies import Category, Tour
from app.messages.answers import Result

Finite = Annotated[float, Field(allow_inf_nan=False)]


class AttackChance(Output):
    """One choice in the attacker's mixed strategy."""

    probability: Finite
    """How often the attacker does this."""
    target: str | None = None
    """What is attacked, but in a matrix game."""
    window: str | None = None
    """When, in a screening game."""
    risk_level: str | None = None
    """By whom, in a screening game."""
    method: str | None = None
    """How, in a screening game."""
    attacker_type: str | None = None
    """By whom, in a matrix game."""
    action: str | None = None
    """What the attacker does, in a matrix game."""


class Price(Output):
    """The multiplier of one constraint."""

    price: Finite
    """Never negative. What is not listed has price 0."""
    window: str | None = None
    """With `resource`, the capacity that is priced in a screening game."""
    resource: str | None = None
    """See `window`."""
    target: str | None = None
    """In other games, the target that can be covered only once, or whose `min_coverage` it prices."""


class PartCategory(Category):
    """How one category is screened in a part."""

    teams: dict[str, Finite]
    """The chance that one of these people goes through each team."""


class WindowPart(Output):
    """One way to screen a window with whole team totals."""

    window: str
    """The window's id."""
    probability: Finite
    """How often the window is screened this way."""
    categories: list[PartCategory]
    """They bring each team a whole number of people."""


class Stint(Output):
    """A part of a mix that is laid on [0, 1). The deployment at a point has the stints that hold that point."""

    resource: str
    """The type of the unit."""
    schedule: str
    """What it takes."""
    start: Finite
    """The first point that the stint holds."""
    end: Finite
    """The first point that it no longer holds."""


class TourStint(Tour):
    """A stint of a `tours` game."""

    start: Finite
    """The first point that the stint holds."""
    end: Finite
    """The first point that it no longer holds."""


def _form_of(stints: object) -> str:
    first = stints[0] if isinstance(stints, list) and stints else None
    return "tours" if isinstance(first, TourStint) or (isinstance(first, dict) and "base" in first) else "roster"


Stints = Annotated[
    Annotated[list[Stint], Tag("roster")] | Annotated[list[TourStint], Tag("tours")], Discriminator(_form_of)
]
"""The first stint says which form they all have, so that a fault is reported against that form alone."""


class Certificate(Output):
    """All that an outsider needs to check an answer."""

    request: Json
    """The body that was posted to `/v1/jobs`, without its seed."""
    result: Result
    """With the mix whole, unless there are `stints`, and with no deployment."""
    bound: Finite | None
    """What `attack` and `prices` prove. Null, like them, for general-sum, staffing and allocation games.

    It is also null for a job that was solved by a release without certificates.
    """
    attack: list[AttackChance] | None
    """The attacker's mixed strategy."""
    prices: list[Price] | None
    """The multipliers of the constraints."""
    floor_prices: list[Price] | None = None
    """In a game with `min_coverage`: the multipliers of those, by target."""
    parts: list[WindowPart] | None = None
    """For screening windows that mix several sets of team totals: each of them, to show that whole people fit."""
    stints: Stints | None = None
    """For rosters and tours whose mix is too long to list: the same mix. The result's `mix` then has no items.

    That is so past `WATCHBILL_MAX_GAME_SIZE` assignments. Every point of [0, 1) is equally likely.
    """
    digest: str | None = None
    """SHA-256 of the rest of the certificate. It shows an edit, and is no signature.

    It leaves out `result.seconds`. Only a result whose `proof` is `certificate` can be verified without it.
    """
