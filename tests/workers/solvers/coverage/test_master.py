"""The master LP of column generation."""

import numpy as np
import pytest
from scipy.optimize import linprog

from workers.solvers.coverage.model.goal import Goal
from workers.solvers.coverage.model.master import Column, Master
from workers.solvers.linear import StopToken
from workers.solvers.payoffs import Payoffs
from workers.solvers.timelines import always


@pytest.mark.parametrize("seed", range(5))
def test_its_mix_is_optimal_and_its_attack_proves_it_whether_targets_are_covered_often_or_seldom(seed):
    rng = np.random.default_rng(seed)
    often = np.linspace(0.3, 0.9, 12)
    table = np.where(rng.random((30, 12)) < often, 1, rng.choice([0, 0, 0.5], (30, 12)))
    payoffs = Payoffs(-rng.uniform(0, 0.1, 12), -often)
    master = Master(Goal(payoffs=payoffs, active_targets=np.ones(12, bool), floors=np.zeros(12)), np.inf)
    for number, coverage in enumerate(table):
        master.add(Column.of_timeline(always(np.array([number])), coverage))
    mixture = master.solve(StopToken())

    rows = np.c_[-payoffs.at(table).T, np.ones(12)]
    best = -linprog([0] * 30 + [-1], rows, np.zeros(12), [[1] * 30 + [0]], [1], [(0, 1)] * 30 + [(-1, 0)]).fun
    assert mixture.objective_value == pytest.approx(best)
    assert payoffs.at(mixture.coverage).min() == pytest.approx(best)
    assert mixture.base + (table @ mixture.weights).max() == pytest.approx(best)
