"""What each post protects, in words."""

from app.games.externalities import ExternalitiesGame
from app.report.numbers import percent
from app.report.parts import shown_names

STRONGEST_COUNTS = "A percentage is the strength of a partial protection. At each target only the strongest counts."


def protection_rows(game: ExternalitiesGame, posts: list[str]) -> list[list[str]]:
    """Return each post's name and the targets that it protects. A strength below 1 follows its target's name."""
    reach, strengths, shown = game.posts(), game.partial_strengths(), shown_names(game.targets)

    def named(post: str, target: str) -> str:
        strength = strengths.get((post, target))
        return shown[target] if strength is None else f"{shown[target]} ({percent(strength)})"

    return [[shown.get(post, post), ", ".join(named(post, target) for target in reach[post])] for post in posts]
