"""What a lane's device is told about its checkpoint and its passengers."""

from datetime import date as Date
from datetime import datetime

from app.games.base import Output
from app.messages.site_basics import Span


class LaneDetails(Output):
    """What a lane needs in order to ask for teams. It has no odds, losses, capacities or detection rates."""

    site: str
    """The site's name."""
    timezone: str
    """Its zone."""
    now: datetime
    """The time at the site, by the service's clock."""
    risk_levels: list[str]
    """The ids of the risk levels."""
    checks: dict[str, list[str]]
    """The resources that each team's people go through, by team id."""
    terminals: dict[str, list[str]]
    """The teams of each terminal. It is empty if the site has no terminals."""
    flights: list[str]
    """The numbers of the flights of today and the days around it, in alphabetical order."""


class SiteAssignment(Output):
    """One passenger's team."""

    id: str | None
    """The passenger's id, as it was sent."""
    team: str | None
    """The team's id. If it is null, `held` or `error` says why."""
    forecast: bool
    """Whether the window has a plan with people of this flight and level. Others get odds as strong as that plan's.

    With no plan, the teams are filled for speed, and the riskiest levels get the strongest.
    """
    flight: str | None = None
    """The flight's number."""
    date: Date | None = None
    """Its scheduled local date. For a flight that the site does not know, the pass's date or else today's."""
    risk_level: str | None = None
    """The level that was used."""
    held: str | None = None
    """Present if no team that the passenger may use is open."""
    error: str | None = None
    """What is wrong with this passenger's fields."""


class SiteAssignments(Span):
    """Teams for the passengers that were sent, and the window that is running."""

    assignments: list[SiteAssignment]
    """One for each passenger, in the order in which they were sent."""
    checks: dict[str, list[str]]
    """The resources that the people of each of those teams go through, by team id."""
