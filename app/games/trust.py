"""The schemas that say how far a plan can be trusted when its inputs are off."""

from typing import Annotated, Literal

from pydantic import Field

from app.games.base import Input, Output, Probability

MOST_FACTOR = 1000
Factor = Annotated[float, Field(ge=1, le=MOST_FACTOR)]


class Uncertainty(Input):
    """How far the game's inputs may be from the truth. Each is off independently of the others."""

    loss_factor: Factor = 2
    """Each target's payoffs are multiplied by one log-uniform factor, from 1 over this to this.

    The factor applies to the attacker's own payoffs too, and in every window and risk level. In a matrix game, each
    action of each attacker type is a target. A queue's penalty stays as it is.
    """
    detection: Probability = 0.1
    """In a screening game, each resource's rate for each method moves uniformly by up to this much, within 0 and 1.

    For a team that gives its own `detection`, those rates move instead.
    """
    prior_factor: Factor = 2
    """Each attacker probability is multiplied by a log-uniform factor up to this size. They are then rescaled."""


class Spread(Output):
    """What a plan is worth if it is kept as it is, and the attacker responds to the true inputs."""

    mean: float
    """The average value, from samples."""
    p05: float
    """The value is below this in one case in twenty, from the same samples."""
    worst: float
    """The least value that any inputs within the uncertainty give. It is computed exactly, and not sampled."""


class RankedInput(Output):
    """An input that it would pay to know better."""

    input: Literal["losses", "loss", "detection", "attacker_probability"]
    """`losses` is the payoffs of all targets together. Each of the others is one input, which further fields name."""
    share: float
    """The share of `shortfall` that goes if this input proves to be exactly as stated, while the others stay uncertain.

    It is estimated from samples. The shares overlap, so they need not sum to 1.
    """
    target: str | None = None
    """For `loss`, the target's id, or in a matrix game the attacker's action."""
    attacker_type: str | None = None
    """The attacker type or risk level, for `attacker_probability` and for `loss` in a matrix game."""
    resource: str | None = None
    """For `detection`, the resource whose rate it is."""
    team: str | None = None
    """For `detection`, the team, if it gives its own rates."""
    method: str | None = None
    """For `detection`, the attack method."""


class Sensitivity(Spread):
    """What the plan is worth when the inputs are off. The samples have a fixed seed, and say nothing of any draw.

    A game's `attacker_error` applies in every sample too, and is not scaled.
    """

    uncertainty: Uncertainty
    """The sizes that were assumed."""
    among_coverable: Spread | None = None
    """The figures for the targets that something can protect. It is present only if the result has `coverable`.

    `standard_error`, `shortfall`, `inputs` and each `plan_better_share` are then about those targets too.
    """
    samples: int
    """How many sets of inputs were tried: enough for a standard error of 0.25% of the mean, within a limit on work."""
    standard_error: float
    """The standard error of the mean."""
    shortfall: float
    """By how much the plan falls short of its stated value on average. A case in which it does better counts as 0."""
    inputs: list[RankedInput]
    """The inputs that it would pay most to know better, the first most. Those with no clear effect are left out."""


class ErrorCase(Output):
    """The worst that can happen to the plan if each of the attacker's expected payoffs may be off by some error."""

    share: float
    """The error, as a share of the range of his payoffs. In a matrix game, each type has its own range."""
    attacker_error: float | None
    """The error in his own units, as a game's `attacker_error` takes it. It is null if there are several types."""
    value: float
    """The defender's utility from the worst of the attacks that are within twice the error of his best."""


class Maximin(Output):
    """The plan that assumes nothing about the attacker. It is that of the same game without his payoffs."""

    value: float
    """What the best such plan that was found is worth, whatever he does."""
    bound: float
    """A proven limit: no plan is worth more whatever he does."""
    proven: bool
    """Whether the two agree to within `options.gap`. If not, the search ran out of its short time."""


class Robustness(Output):
    """How much a general-sum result depends on the attacker's payoffs being right."""

    attacker_error: float
    """The error at which the result's `value` and `bound` hold. It is the game's `attacker_error`, or 0."""
    errors: list[ErrorCase]
    """The plan's worst case at errors of 1, 5 and 20%. They take the place of any `attacker_error` of the game."""
    maximin: Maximin | None
    """The plan that assumes nothing about him. It is null if none was found in time, or before a cancel.

    Its search may go on for up to 2 s past `time_limit`. If `auto` leaves the gap open with a worse strategy, this plan
    takes that strategy's place.
    """
