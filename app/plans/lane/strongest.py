"""The mix of teams that catches most of the method that it is worst at: a zero-sum matrix game.

    maximise    sum of tried[m]
    subject to  sum of (1 + detection[t, m]) * tried[m] <= 1     each team; the duals, rescaled, are the mix

It is solved here by the simplex method with Bland's rule. The API loads no solver, and a passenger's team must not
change when a solver's new release breaks a tie another way.
"""

import numpy as np

from app.base.arrays import Floats

_TIE_BREAK = 1e-9
"""Among equally strong mixes, this much of a team's mean detection decides."""
_ZERO, _PIVOT = 1e-13, 1e-11
"""A gain below `_ZERO` is rounding error. Dividing by an entry below `_PIVOT` would magnify such error."""


def strongest_mix(detection: Floats) -> Floats:
    """Return the chance of each team in the strongest mix, given the (teams, methods) detection rates."""
    teams, methods = detection.shape
    tableau = np.zeros((teams + 1, methods + 1))
    tableau[:-1, :-1] = 1 + detection + _TIE_BREAK * detection.mean(1, keepdims=True)
    tableau[:-1, -1], tableau[-1, :-1] = 1, -1
    # Methods are numbered from 0, and teams after them.
    outside, inside = np.arange(methods), methods + np.arange(teams)
    while (improving := np.flatnonzero(tableau[-1, :-1] < -_ZERO)).size:
        column = improving[outside[improving].argmin()]
        rows = np.flatnonzero(tableau[:-1, column] > _PIVOT)
        if not rows.size:
            break
        ratios = np.maximum(tableau[rows, -1], 0) / tableau[rows, column]
        row = rows[np.lexsort([inside[rows], ratios])[0]]
        _pivot(tableau, row, column)
        outside[column], inside[row] = inside[row], outside[column]
    duals = np.zeros(methods + teams)
    duals[outside] = np.maximum(tableau[-1, :-1], 0)
    return np.asarray(duals[methods:] / duals[methods:].sum(), np.float64)


def _pivot(tableau: Floats, row: int, column: int) -> None:
    down, across = tableau[:, column].copy(), tableau[row] / tableau[row, column]
    tableau -= np.outer(down, across)
    tableau[row], tableau[:, column] = across, -down / down[row]
    tableau[row, column] = 1 / down[row]
