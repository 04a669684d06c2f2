"""What a lane's device is told about its checkpoint."""

from datetime import datetime

from app.games.base import Output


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
