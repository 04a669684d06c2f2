"""The audit of any kind of game, on games and plans that were made by hand."""

import numpy as np

from tests.support.by_hand import game
from workers.audit import allocation, matrix, posts, schedules, screening, staffing, tours
from workers.audit.bounds import certified_bound
from workers.audit.magnitudes import Magnitudes
from workers.audit.verdict import Verdict

_AUDITS = {
    "targets": posts.audit_targets,
    "externalities": posts.audit_externalities,
    "schedules": schedules.audit,
    "tours": tours.audit,
    "staffing": staffing.audit,
    "allocation": allocation.audit,
    "matrix": matrix.audit,
    "screening": lambda game, plan: screening.audit(game, plan, np.arange(2.0 * len(game.windows)).reshape(-1, 2)),
}


def audit(fields, plan, **changes):
    return _AUDITS[fields["kind"]](game(fields, **changes), plan)


def bound(fields, attack, prices=(), **changes):
    return certified_bound(game(fields, **changes), attack, prices)


def verdict(value=-1.0, payoffs=(0, -1, -10), **more):
    """With the usual payoffs, 1e-8 is negligible and a value may pass its bound by 1e-6."""
    return Verdict(value=value, magnitudes=Magnitudes.of(payoffs), attacks=[], strategy={}, **{"best_case": 0.0} | more)
