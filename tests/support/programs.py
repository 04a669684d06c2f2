"""Two ways to maximise `gain @ x` with `at_most @ x <= limits`, `equal @ x == totals` and `x >= 0`.

Both give None for an infeasible program.
"""

from fractions import Fraction

import numpy as np
from scipy.optimize import linprog

rational = np.vectorize(Fraction, otypes=[object])


def in_floats(gain, at_most, limits, equal, totals):
    gain, *parts = (np.array(part, float) for part in (gain, at_most, limits, equal, totals))
    answer = linprog(-gain, *(part if len(part) else None for part in parts))
    return -answer.fun if answer.success else None


def exactly(gain, at_most, limits, equal, totals):
    """The two-phase simplex method in fractions, by Bland's rule, for payoffs that floats cannot hold together."""
    width, slacks = len(gain), len(limits)
    body = rational(np.array([*at_most, *equal], object))
    table = np.hstack(
        [body, rational(np.eye(len(body), slacks)), rational(np.array([*limits, *totals], object))[:, None]]
    )
    table[table[:, -1] < 0] *= -1
    basis = [table.shape[1] + row for row in range(len(table))]

    def pivot(row, column):
        used = np.flatnonzero(table[row])
        table[row, used] /= table[row, column]
        for other in np.flatnonzero(table[:, column]):
            if other != row:
                table[other, used] -= table[other, column] * table[row, used]
        basis[row] = column

    def climb(objective, artificial):
        """`artificial` is the gain of a variable that stands in for a row until a real one enters."""
        reduced = np.append(objective, 0)  # The reduced costs, and then minus the objective's value.
        for row, variable in enumerate(basis):
            if worth := objective[variable] if variable < len(objective) else artificial:
                used = np.flatnonzero(table[row])
                reduced[used] -= worth * table[row, used]
        while (entering := next((place for place, cost in enumerate(reduced[:-1]) if cost > 0), None)) is not None:
            column = table[:, entering]
            leaving = min(np.flatnonzero(column > 0), key=lambda row: (table[row, -1] / column[row], basis[row]))
            pivot(leaving, entering)
            used = np.flatnonzero(table[leaving])
            reduced[used] -= reduced[entering] * table[leaving, used]
        return -reduced[-1]

    if climb(rational(np.zeros(width + slacks)), -1) < 0:
        return None
    for row, variable in enumerate(basis):
        if variable >= width + slacks and len(real := np.flatnonzero(table[row, :-1])):
            pivot(row, real[0])
    return climb(rational(np.array([*gain, *[0] * slacks], object)), 0)
