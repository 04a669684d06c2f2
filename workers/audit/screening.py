"""Audits a screening strategy, and writes it out from what the audit found."""

from typing import Any

import numpy as np

from app.arrays import Floats, Ints
from app.draw.repaired import Repaired
from app.draw.screenings import ScreeningPlan
from app.draw.tables import Tables
from app.schemas.screening import ScreeningGame
from workers.audit.checkpoint import Checkpoint
from workers.audit.tables import Outcomes, outcomes
from workers.audit.verdict import Verdict, require


def audit(game: ScreeningGame, plan: ScreeningPlan, prices: Floats) -> Verdict:
    """`prices` (windows, resources) are the solver's word: they are passed on, and nothing depends on them."""
    checkpoint = Checkpoint.read(game, plan)
    found = outcomes(checkpoint, plan.lottery)
    queues = _queues(game, checkpoint, found)
    require(game.queue is None or isinstance(plan.lottery, Tables), "draws could differ in their queues")
    shares = np.minimum(found.people / checkpoint.arrivals[:, None], 1)
    _check_policy(game, plan, shares)
    caught = np.minimum(shares @ checkpoint.detection, 1)
    value, attacks = _attacks(game, plan, checkpoint, caught)
    load = np.zeros(checkpoint.capacity.shape)
    np.add.at(load, plan.window, found.people @ checkpoint.needs)

    windows: list[dict[str, Any]] = [{"id": name, "categories": []} for name in plan.windows]
    for window, category in zip(plan.window.tolist(), _categories(game, plan, checkpoint, shares, caught), strict=True):
        windows[window]["categories"].append(category)
    for entry, figures in zip(windows, np.dstack([checkpoint.capacity, load.round(9), queues, prices]), strict=True):
        entry["resources"] = [
            {"id": resource.id, "capacity": int(capacity), "load": used, "queue": waiting, "price": price}
            for resource, (capacity, used, waiting, price) in zip(game.resources, figures.tolist(), strict=True)
        ]
    return Verdict(
        value=value - (game.queue.penalty * int(queues.sum()) if game.queue else 0),
        attacks=attacks,
        strategy={"windows": windows},
        estimated=isinstance(plan.lottery, Repaired),
    )


def _queues(game: ScreeningGame, checkpoint: Checkpoint, found: Outcomes) -> Ints:
    """(windows, resources), once every outcome is seen to leave the same."""
    waiting = (game.queue.waiting or {}) if game.queue else {}
    queues = [np.array([waiting.get(resource.id, 0) for resource in game.resources])]
    for window, capacity in enumerate(checkpoint.capacity):
        loads = found.loads[found.window == window] if window in found.window else np.zeros((1, 1), np.int64)
        after = np.maximum(queues[-1] + loads - capacity, 0)
        require(game.queue or not after.any(), "a resource is over capacity")
        require((after == after[0]).all(), "draws differ in their queues")
        queues.append(after[0])
    require(not (game.queue and game.queue.must_clear and queues[-1].any()), "a queue does not clear")
    return np.array(queues[1:])


def _check_policy(game: ScreeningGame, plan: ScreeningPlan, shares: Floats) -> None:
    if game.policy != "per_target":
        leaders: dict[tuple[int, str], int] = {}
        for category, (window, level) in enumerate(zip(plan.window.tolist(), plan.levels, strict=True)):
            leader = leaders.setdefault((window, level if game.policy == "per_risk_level" else ""), category)
            require(np.abs(shares[category] - shares[leader]).max() < 1e-6, "the policy is not kept")


def _attacks(
    game: ScreeningGame, plan: ScreeningPlan, checkpoint: Checkpoint, caught: Floats
) -> tuple[float, list[dict[str, Any]]]:
    weakest, levels = caught.min(1), np.array(plan.levels, object)
    worth = weakest * checkpoint.covered + (1 - weakest) * checkpoint.uncovered
    value, attacks = 0.0, []
    for level in game.risk_levels:
        if len(members := np.flatnonzero(levels == np.array([level.id], object))):
            struck = int(members[worth[members].argmin()])
            value += level.attacker_probability * float(worth[struck])
            attacks.append(
                {
                    "attacker_type": level.id,
                    "target": plan.targets[struck],
                    "window": plan.windows[plan.window[struck]],
                    "method": game.attack_methods[int(caught[struck].argmin())],
                    "defender_utility": float(worth[struck]),
                    "attacker_utility": 0.0 - float(worth[struck]),
                }
            )
    return value / sum(level.attacker_probability for level in game.risk_levels), attacks


def _categories(
    game: ScreeningGame, plan: ScreeningPlan, checkpoint: Checkpoint, shares: Floats, caught: Floats
) -> list[dict[str, Any]]:
    teams: list[dict[str, float]] = [{} for _ in plan.targets]
    for category, team, share in zip(
        *(part.tolist() for part in (*np.nonzero(shares), shares[shares != 0])), strict=True
    ):
        teams[category][plan.teams[team]] = share
    methods = game.attack_methods
    columns = zip(plan.targets, plan.levels, checkpoint.arrivals.tolist(), teams, caught.tolist(), strict=True)
    return [
        {
            "target": target,
            "risk_level": level,
            "arrivals": arrivals,
            "teams": split,
            "detection": dict(zip(methods, rates, strict=True)),
        }
        for target, level, arrivals, split, rates in columns
    ]
