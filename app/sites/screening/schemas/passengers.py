"""The passengers who ask a site for a team."""

from typing import Annotated

from pydantic import Field, SkipValidation

from app.games.base import WHOLE, Id, Input, Label
from app.games.lane import MOST_PASSENGERS
from app.sites.schemas import Date, Number


class NamedPassenger(Input):
    """A passenger whom the lane's own system has identified."""

    id: Id
    """A unique id for this person. It is never stored or logged."""
    flight: Number
    """The flight's number."""
    risk_level: Id
    """The id of the person's risk level."""
    date: Date | None = None
    """The flight's scheduled local date. By default, that of the departure with this number that is nearest."""
    correction: Annotated[int, Field(ge=0, le=1_000_000), WHOLE] | None = None
    """For an entry that may be corrected: 0 at first, and one more with each correction.

    Of a window's entries with this `id`, the record counts only the highest, in whatever order they arrive.
    """


class ScannedPassenger(Input):
    """A passenger whose boarding pass was scanned."""

    barcode: Annotated[str, Field(max_length=4000)]
    """The text of an IATA boarding pass (Resolution 792). It is never stored, logged or sent back."""
    id: Id | None = None
    """Any text, which the answer repeats."""
    risk_level: Id | None = None
    """A level that replaces the one that the pass's mark means."""


class SiteAssignmentRequest(Input):
    """People who are at the checkpoint now."""

    passengers: Annotated[
        list[SkipValidation[NamedPassenger | ScannedPassenger]], Field(min_length=1, max_length=MOST_PASSENGERS)
    ]
    """Each is checked alone, so that one bad passenger does not fail the others."""
    terminal: Label | None = None
    """The terminal that the lane is in. A passenger whose flight the site does not know gets one of its teams."""
