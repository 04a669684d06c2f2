"""The result of each kind of game, as it is sent."""

from typing import Literal

from app.base.notices import Notice
from app.games.attacks import AllocationAttack, Attack, MatrixAttack, ScreeningAttack, TargetAttack, Ties
from app.games.base import Output
from app.games.strategies import (
    Action,
    Allocation,
    AllocationStrategy,
    ExternalitiesStrategy,
    MixStrategy,
    Posts,
    Roster,
    SchedulesStrategy,
    ScreeningDeployment,
    ScreeningStrategy,
    StaffingStrategy,
    TargetsStrategy,
    Tours,
    ToursStrategy,
)
from app.games.trust import Robustness, Sensitivity, Spread


class Coverable(Output):
    """The figures for the targets that something can protect."""

    value: float
    """The defender's expected utility if the attacker could strike only the targets that something can protect."""
    bound: float
    """A proven limit: no strategy does better for those targets."""
    gap: float
    """The relative gap, `|bound - value| / max(|bound|, |value|)`."""


class Comparison(Output):
    """What a simpler way of planning would be worth."""

    name: Literal["per_risk_level", "uniform", "at_random", "fixed"]
    """The way of planning.

    `per_risk_level` and `uniform` solve a screening game under that `policy`. With `at_random`, each unit takes a
    random option that is still free. `fixed` uses one deployment every day.
    """
    value: float | None
    """The defender's expected utility when planning this way, or null if this way cannot keep the game's rules."""
    coverable: float | None = None
    """The value over the targets that something can protect. It is present only if the result has `coverable`."""
    found: float | None = None
    """The `value`, or `coverable`, of the best plan that was found this way.

    It is present only if that plan was not proven best in time. `value` and `coverable` are then upper bounds, and the
    fields below are about the plan that was found.
    """
    mean: float | None = None
    """The average value when the inputs are off, in the same samples as the result's `sensitivity`.

    It and the fields below are present only with `options.uncertainty`, for a way that has a `value`.
    """
    p05: float | None = None
    """The value is below this in one case in twenty."""
    worst: float | None = None
    """The least value that any inputs within the uncertainty give."""
    among_coverable: Spread | None = None
    """The same three figures for the targets that something can protect, if the result has `coverable`."""
    plan_better_share: float | None = None
    """The share of the samples in which the result's plan is worth more than this way. A tie does not count."""


class BaseResult(Output):
    """The fields that the results of all kinds of game have."""

    kind: str
    """The kind of game."""
    algorithm: str
    """The algorithm that ran."""
    status: Literal["optimal", "feasible"]
    """`optimal` if `gap` is at most `options.gap`, and otherwise `feasible`."""
    stopped_by: Literal["finished", "time_limit", "cancel"]
    """Why the search ended."""
    value: float
    """The defender's expected utility under this strategy, against the best response. For staffing, the cost.

    With an `attacker_error`, it is what is guaranteed at that error, and `bound` is about that too.
    """
    bound: float
    """A proven limit: no strategy has a better value than this."""
    gap: float
    """The relative gap, `|bound - value| / max(|bound|, |value|)`. It is 0 if the difference is negligible.

    It is 0 if they differ by under about 1e-9 of the largest payoff, and by at most 1e-6 of the value or of the
    smallest payoff.
    """
    proof: Literal["certificate", "search"] = "search"
    """`certificate` if the audit recomputed the bound from the job's certificate. `search` if it is the solver's."""
    coverable: Coverable | None = None
    """In a zero-sum game with targets that nothing can protect, the figures for the other targets. Otherwise null.

    A target that `fixed` schedules put out of reach counts as one that nothing can protect. This is null in an
    allocation with several attacker types, where the best strategy for the others need not be the best for the game.
    """
    ties: Ties | None = None
    """In a general-sum game: how `value` and `bound` take the attacker to choose among equally good attacks.
    `auto` gives `against_defender`, and the published algorithms `for_defender`."""
    guaranteed_value: float | None = None
    """In a general-sum game: what the strategy is worth however ties are broken. For `auto` it is `value`."""
    comparisons: list[Comparison] | None = None
    """What simpler ways of planning would be worth. It is present only with `options.compare`."""
    sensitivity: Sensitivity | None = None
    """What the plan is worth when the inputs are off. It is present only with `options.uncertainty`."""
    robustness: Robustness | None = None
    """In a general-sum game, what the plan is worth if the attacker's payoffs are off. Older results lack it."""
    estimated: bool
    """Whether `value` comes from sampling."""
    warnings: list[str]
    """What a reader of this result should know."""
    notices: list[Notice] | None = None
    """The same warnings as data, in the same order. A result that an earlier release stored lacks this field."""
    seconds: float
    """The seconds taken to solve, audit and draw."""


class ScreeningResult(BaseResult):
    """The result of a `screening` game."""

    kind: Literal["screening"]
    """The kind of game."""
    attacks: list[ScreeningAttack]
    """One best response for each risk level in which somebody arrives."""
    strategy: ScreeningStrategy
    """The randomised plan."""
    deployments: list[ScreeningDeployment]
    """Draws from the strategy."""


class SchedulesResult(BaseResult):
    """The result of a `schedules` game."""

    kind: Literal["schedules"]
    """The kind of game."""
    attacks: list[TargetAttack]
    """The attacker's best response."""
    strategy: SchedulesStrategy
    """The randomised plan."""
    deployments: list[Roster]
    """Draws from the strategy."""


class ToursResult(BaseResult):
    """The result of a `tours` game."""

    kind: Literal["tours"]
    """The kind of game."""
    attacks: list[TargetAttack]
    """The attacker's best response."""
    strategy: ToursStrategy
    """The randomised plan."""
    deployments: list[Tours]
    """Draws from the strategy."""


class TargetsResult(BaseResult):
    """The result of a `targets` game."""

    kind: Literal["targets"]
    """The kind of game."""
    attacks: list[TargetAttack]
    """The attacker's best response."""
    strategy: TargetsStrategy
    """The randomised plan."""
    deployments: list[Posts]
    """Draws from the strategy."""


class ExternalitiesResult(BaseResult):
    """The result of an `externalities` game."""

    kind: Literal["externalities"]
    """The kind of game."""
    attacks: list[TargetAttack]
    """The attacker's best response."""
    strategy: ExternalitiesStrategy
    """The randomised plan."""
    deployments: list[Posts]
    """Draws from the strategy."""


class StaffingResult(BaseResult):
    """The result of a `staffing` game."""

    kind: Literal["staffing"]
    """The kind of game."""
    attacks: list[Attack]
    """Empty: a staffing game has no attacker."""
    strategy: StaffingStrategy
    """The randomised plan."""
    deployments: list[Roster]
    """Draws from the strategy."""


class AllocationResult(BaseResult):
    """The result of an `allocation` game."""

    kind: Literal["allocation"]
    """The kind of game."""
    attacks: list[AllocationAttack]
    """One best response for each attacker type that has a target."""
    strategy: AllocationStrategy
    """The randomised plan."""
    deployments: list[Allocation]
    """Draws from the strategy."""


class MatrixResult(BaseResult):
    """The result of a `matrix` game."""

    kind: Literal["matrix"]
    """The kind of game."""
    attacks: list[MatrixAttack]
    """One best response for each attacker type."""
    strategy: MixStrategy
    """The randomised plan."""
    deployments: list[Action]
    """Draws from the strategy."""
