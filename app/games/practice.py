"""A strategy that a caller brings to be scored, and its score."""

from typing import Any, Literal

from pydantic import ConfigDict

from app.games.attacks import Attack
from app.games.base import Id, Input, Many, Output, Probability


class _OfAResult(Input):
    """A part of a result's strategy. What a score does not need of it is passed over."""

    model_config = ConfigDict(extra="ignore")


class CategoryPractice(_OfAResult):
    """How one category is screened."""

    target: Id
    """The target's id."""
    risk_level: Id
    """The risk level's id."""
    teams: dict[str, Probability]
    """The chance of each team. These sum to 1."""


class WindowPractice(_OfAResult):
    """How one window is screened."""

    id: Id
    """The window's id."""
    categories: Many[CategoryPractice]
    """One for each target and risk level with arrivals."""


class ScreeningPractice(Input):
    """How people are screened. Give one of the two."""

    teams_by_risk_level: dict[str, dict[str, Probability]] | None = None
    """For each risk level, the chance of each team, whatever the window and the target."""
    windows: Many[WindowPractice] | None = None
    """As in a result's `strategy`."""


class CoveragePractice(Input):
    """How often each target is protected. A result's `strategy` is one too."""

    coverage: dict[str, Probability]
    """A target that is left out is never covered."""
    mix: dict[str, Any] | None = None
    """As in a result. If it is legal and gives this coverage, no search is needed. Its `next` pages are read too."""
    bihierarchy: bool | None = None
    """Passed over."""


Rule = Literal["capacity", "headroom", "teams", "policy", "min_coverage", "reach", "unsettled"]


class Violation(Output):
    """A reason why the strategy cannot be carried out, or may not be. A field that does not apply is null."""

    rule: Rule
    """What is broken. `reach`: no mix of legal deployments gives it. `unsettled`: that was not decided in time."""
    detail: str
    """The same, for people."""
    window: str | None
    """The window's id, in a screening game."""
    resource: str | None
    """For `capacity` and `headroom`: the resource's id. In the other kinds it is `units`: all of them together."""
    load: float | None
    """People sent to it on average, with any who were waiting; or the sum of the coverage."""
    capacity: int | None
    """People it can take, or that headroom leaves of that; or the most targets that the units could cover at once."""
    targets: list[str] | None
    """For `min_coverage` and `reach` of a coverage: targets whose coverage alone already breaks the rule."""


class Evaluation(Output):
    """What a strategy is worth, and whether it can be carried out."""

    value: float
    """The defender's expected utility against the best response, less the cost of any queues."""
    coverable: float | None
    """In a zero-sum game with targets that nothing can protect: the value of the others."""
    attacks: list[Attack]
    """One best response for each attacker type."""
    violations: list[Violation]
    """Empty only if the strategy keeps every rule and can be carried out. With any, `value` may flatter it."""
    warnings: list[str]
    """Remarks on the game, and on how the strategy was read."""
