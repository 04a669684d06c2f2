"""The plain marginal LP: the first step of every published method, and the yardstick for ours.

It has a variable for every category and team, or for every resource type and schedule, and no reductions.
"""

import math
from typing import Any

import numpy as np

from app.messages.requests import JobRequest
from testbed.listing import as_schedules
from workers.run import ADAPTERS
from workers.solvers.linear import Builder, Program, StopToken, solve_lp
from workers.solvers.linear.backend import Method


def marginal_lp(game: dict[str, Any], method: Method, stop: StopToken | None = None) -> float:
    program, unit = prepare(game)
    return solve_lp(program, stop or StopToken(math.inf), method=method).objective_value * unit


def prepare(game: dict[str, Any]) -> tuple[Program, float]:
    """The program, and what 1 of its objective is worth."""
    game = as_schedules(game) if game["kind"] == "tours" else game
    request = JobRequest.model_validate({"game": game})
    adapter = ADAPTERS[game["kind"]](request.game, request.options, math.inf)
    return (_screening if game["kind"] == "screening" else _schedules)(adapter.arrays), adapter.scale.unit


def _screening(game: Any) -> Program:
    builder = Builder()
    shares = builder.variables((len(game.level), game.teams), upper=1)
    worst = builder.variables(len(game.prior), lower=-2, upper=2, objective=game.prior)
    builder.put(builder.equations(len(shares), 1)[:, None], shares)
    attacks = builder.rows((len(shares), game.detection.shape[1]), upper=game.uncovered[:, None])
    builder.put(attacks, worst[game.level, None])
    builder.put(attacks[:, None], shares[..., None], -game.stake[:, None, None] * game.detection)
    resource, team = np.nonzero(game.uses)
    loads = builder.rows(game.capacity.shape, upper=game.capacity)
    builder.put(loads[game.window][:, resource], shares[:, team], game.arrivals[:, None])
    return builder.build()


def _schedules(game: Any) -> Program:
    fleet, builder = game.fleet, Builder()
    shares, worst = builder.variables(fleet.options, upper=1), builder.variables(1, lower=-2, upper=2, objective=1)
    attacks = builder.rows(fleet.targets, upper=game.payoffs.defender.uncovered)
    builder.put(attacks, worst)
    builder.put_matrix(attacks, shares, fleet.covered_by.multiply(-game.payoffs.defender.stake[:, None]))
    builder.put_matrix(builder.rows(fleet.targets, upper=1), shares, fleet.covered_by)
    builder.put(builder.rows(len(fleet.counts), upper=fleet.counts)[fleet.type], shares)
    return builder.build()
