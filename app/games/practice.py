"""The schemas of a strategy that a caller sends to be evaluated, and of its evaluation."""

from typing import Literal

from pydantic import ConfigDict

from app.base import Json
from app.base.notices import Notice
from app.games.attacks import Attack
from app.games.base import Id, Input, Many, Output, Probability


class _StrategyPart(Input):
    """A part of a result's strategy. Fields that an evaluation does not need are ignored."""

    model_config = ConfigDict(extra="ignore")


class CategoryPractice(_StrategyPart):
    """How one category is screened."""

    target: Id
    """The target's id."""
    risk_level: Id
    """The risk level's id."""
    teams: dict[str, Probability]
    """The chance of each team, by team id. The chances sum to 1."""


class WindowPractice(_StrategyPart):
    """How one window is screened."""

    id: Id
    """The window's id."""
    categories: Many[CategoryPractice]
    """One for each target and risk level with arrivals."""


class ScreeningPractice(Input):
    """How people are screened. Give either `teams_by_risk_level` or `windows`.

    Whole people must fit the capacities in every draw, and not only on average. A window with more than eight different
    splits is checked by its teams' totals. With a `queue`, overloads wait, and only those who are left at the end under
    `must_clear` are over capacity.
    """

    teams_by_risk_level: dict[str, dict[str, Probability]] | None = None
    """The chance of each team by risk level, for all windows and targets. Give every level in which people arrive."""
    windows: Many[WindowPractice] | None = None
    """The chances for each window and category, as in a result's `strategy.windows`."""


class CoveragePractice(Input):
    """How often each target is protected. A result's `strategy` can be sent as it is."""

    coverage: dict[str, Probability]
    """The chance that each target is protected, by target id. A target that is left out is never covered.

    In a zero-sum game, some mix must cover every target at least this often. In a general-sum game it must give exactly
    this coverage, because more cover can move the attacker to a worse target. Numbers may be rounded to two decimals or
    more: 0.67 can stand for two thirds, and a warning then says so.
    """
    mix: Json | None = None
    """A result's `strategy.mix`, whose `next` pages are read too. A legal mix with this coverage saves a search.

    Those pages come from your job, up to 3 million assignments in all.
    """
    bihierarchy: bool | None = None
    """Ignored. It is accepted so that an allocation result's `strategy` can be sent as it is."""


Rule = Literal["capacity", "headroom", "teams", "policy", "min_coverage", "reach", "unsettled"]


class Violation(Output):
    """A reason why the strategy cannot be carried out, or may not be. A field that does not apply is null."""

    rule: Rule
    """The rule that is broken.

    `capacity`: an average load exceeds its capacity. `headroom`: it fits the capacity, but not what headroom leaves.
    `teams`: people go through a team that is not allowed for them. `policy`: people whom the game's `policy` screens
    alike are screened differently. `min_coverage`: a target is covered too rarely. `reach`: it is proven that no mix of
    legal deployments gives the strategy. `unsettled`: neither such a mix nor a proof was found in time.
    The search has 20 s, or `WATCHBILL_MAX_TIME_LIMIT` if that is less.
    """
    detail: str
    """A description of the violation, for people to read."""
    window: str | None
    """The window's id, in a screening game."""
    resource: str | None
    """For `capacity` and `headroom`, the resource's id. Outside screening games it is `units`, meaning all units."""
    load: float | None
    """The average number of people sent to the resource, with any who were waiting. For `units`, the total coverage."""
    capacity: int | None
    """The resource's capacity, or what headroom leaves of it. For `units`, the most targets they can cover at once."""
    targets: list[str] | None
    """For `min_coverage` and `reach` of a coverage: targets whose coverage alone already breaks the rule."""


class Evaluation(Output):
    """What a strategy is worth, and whether it can be carried out."""

    value: float
    """The defender's expected utility against the best response, less the cost of any queues."""
    coverable: float | None
    """In a zero-sum game with targets that nothing can protect, the value over the other targets."""
    attacks: list[Attack]
    """One best response for each attacker type."""
    violations: list[Violation]
    """Every reason why the strategy cannot be carried out. If there is one, `value` may be higher than is possible."""
    warnings: list[str]
    """Remarks on the game, and on how the strategy was read."""
    notices: list[Notice]
    """The same warnings as data, in the same order."""
