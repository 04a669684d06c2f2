"""The audit refuses strategies that were spoilt on purpose."""

from dataclasses import replace

import numpy as np
import pytest

from app.plans.draw.timeline import Timeline
from tests.support import instances
from tests.support.solving import read
from workers import run
from workers.audit import schedules, screening
from workers.audit.verdict import AuditFailure


def solved(game):
    request = read(game)
    return request.game, run.Run(request).finish().plan


def test_a_screening_over_capacity_is_refused():
    game, plan = solved(instances.checkpoint())
    game = game.model_copy(deep=True)
    game.windows[0].capacity["ait"] -= 1
    with pytest.raises(AuditFailure, match="capacity"):
        screening.audit(game, plan, np.zeros((2, 3)))


@pytest.mark.parametrize(("field", "rule"), [("whole", "screened twice"), ("fraction", "whole number")])
def test_a_table_that_miscounts_people_is_refused(field, rule):
    game, plan = solved(instances.checkpoint())
    getattr(plan.lottery, field)[0] += 1
    with pytest.raises(AuditFailure, match=rule):
        screening.audit(game, plan, np.zeros((2, 3)))


def test_clashing_tours_and_missing_marshals_are_refused():
    game, plan = solved(instances.odd_cycle())
    clash = replace(
        plan, timeline=Timeline(option=np.array([0, 1]), start=np.array([0, 0.5]), end=np.array([0.5001, 1]))
    )
    with pytest.raises(AuditFailure, match="two schedules"):
        schedules.audit(game, clash)
    game.overlap, game.resources[0].count = "allowed", 1
    with pytest.raises(AuditFailure, match="than units"):
        schedules.audit(game, clash)
