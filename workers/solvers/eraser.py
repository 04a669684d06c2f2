"""The rows that ERASER and ERASER-C share (Kiekintveld 2009, equations 5 to 7, 10 and 11)."""

from collections.abc import Iterator

import numpy as np

from app.arrays import Ints
from workers.solvers.linear import Brake, Builder, Solution, milp_then_polish
from workers.solvers.payoffs import Stakes


def commit(builder: Builder, coverage: Ints, stakes: Stakes, brake: Brake, within: float) -> Iterator[Solution]:
    """Adds the attacker's choice to a program that has `coverage` variables, and maximises the defender's utility."""
    own, denial, count = stakes.defender, stakes.denial, len(coverage)
    best, lowest = own.covered.max(), denial.uncovered.min()
    attacked = builder.variables(count, upper=1, whole=True)
    value = builder.variables(1, lower=own.uncovered.min(), upper=best, gain=1)
    level = builder.variables(1, lower=lowest, upper=denial.covered.min())
    builder.put(builder.equations(1, 1), attacked)
    # Each big M is the widest that its own row can be broken by.
    earned = builder.rows(count, upper=np.full(count, best))
    for variables, coefficients in ((value, 1), (coverage, -own.stake), (attacked, best - own.uncovered)):
        builder.put(earned, variables, coefficients)
    held, chosen = builder.rows(count, upper=denial.uncovered), builder.rows(count, lower=lowest - denial.stake)
    for rows in (held, chosen):
        builder.put(rows, level)
        builder.put(rows, coverage, -denial.stake)
    builder.put(chosen, attacked, lowest - denial.covered)
    return milp_then_polish(builder.build(), brake, within=within)
