"""Checks that every team of a site's new settings screens the people who are sent to it."""

from app.base.notices import Notice, notice
from app.games.base import some_of
from app.games.faults import Faults
from app.sites.screening.schemas.settings import Checkpoint


def check_teams(checkpoint: Checkpoint) -> list[Notice]:
    """Raise `invalid_request` for a team with no checks, and return a warning of those whose checks catch nothing.

    A team with no checks has no limit, so it would take everyone who does not fit, and no shortfall would show.
    """
    empty = [place for place, team in enumerate(checkpoint.teams) if not team.resources]
    text = "This team has no checks, so its people would not be screened."
    Faults((("checkpoint", "teams", place, "resources"), text) for place in empty).raise_any()
    catching = {each.id for each in checkpoint.resources if any((each.detection or {}).values())}
    blind = [
        team.id
        for team in checkpoint.teams
        if not (catching.intersection(team.resources) if team.detection is None else any(team.detection.values()))
    ]
    text = f"The team {some_of(blind)} catches nothing, so the people who are sent to it are not screened."
    return [notice("unscreened_teams", text, ids=blind)] if blind else []
