"""What ERASER and ERASER-C share (Kiekintveld 2009, equations 5 to 7, 10 and 11), in the scaled `denial` payoffs.

maximise    value
subject to  sum of attacked[t] = 1, each 0 or 1
            value <= defender's utility at coverage[t] + M * (1 - attacked[t])        `earned`
            worst <= denial at coverage[t]                                            `held`
            worst >= denial at coverage[t] - M * (1 - attacked[t])                    `chosen`
"""

from collections.abc import Iterator

import numpy as np

from app.base.arrays import Ints
from workers.solvers.linear import Builder, Solution, StopToken, milp_then_polish
from workers.solvers.payoffs import GamePayoffs


def commit(
    builder: Builder, coverage: Ints, payoffs: GamePayoffs, stop: StopToken, within: float
) -> Iterator[Solution]:
    """Adds the attacker's choice to a program that has `coverage` variables, and maximises the defender's utility."""
    own, denial, count = payoffs.defender, payoffs.denial, len(coverage)
    poorest, highest = np.minimum(own.covered, own.uncovered), np.maximum(denial.covered, denial.uncovered)
    best, lowest = np.max([own.covered, own.uncovered]), np.min([denial.covered, denial.uncovered])
    attacked = builder.variables(count, upper=1, integer=True)
    value = builder.variables(1, lower=poorest.min(), upper=best, objective=1)
    worst = builder.variables(1, lower=lowest, upper=highest.min())
    builder.put(builder.equations(1, 1), attacked)
    # Each big M is the widest that its own row can be broken by.
    earned = builder.rows(count, upper=best + (own.uncovered - poorest))
    for variables, coefficients in ((value, 1), (coverage, -own.stake), (attacked, best - poorest)):
        builder.put(earned, variables, coefficients)
    held = builder.rows(count, upper=denial.uncovered)
    chosen = builder.rows(count, lower=lowest - (highest - denial.uncovered))
    for rows in (held, chosen):
        builder.put(rows, worst)
        builder.put(rows, coverage, -denial.stake)
    builder.put(chosen, attacked, lowest - highest)
    return milp_then_polish(builder.build(), stop, within=within)
