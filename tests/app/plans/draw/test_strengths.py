"""Shuffled draws and pools give each target the strategy's expected strength."""

from itertools import product

import numpy as np
import pytest

from app.store.plans import pack, unpack
from testbed import games
from tests.support import tiny
from tests.support.chance import assert_averages, drawn
from tests.support.rules import idles, is_legal, protected
from tests.support.solving import read
from workers.run import Run


def protection(game, deployments):
    return np.array([[each[t["id"]] for t in game["targets"]] for each in (protected(game, d) for d in deployments)])


class Coins:
    """Stands for a generator. It pairs options in one fixed way, and its coins fall as it is told."""

    def __init__(self, faces=None):
        self.faces, self.tossed, self.permutation = faces, 0, np.random.default_rng(0).permutation

    def integers(self, _, size, dtype):
        self.tossed = size
        return np.zeros(size, dtype) if self.faces is None else np.array(self.faces, dtype)


@pytest.mark.parametrize("seed", range(30))
def test_over_all_its_coins_a_merge_has_exactly_the_mean_protection_of_its_two_sides(seed):
    game = tiny.partial_posts(seed, general_sum=False)
    plan, rng = unpack(pack(Run(read(game)).finish().plan)), np.random.default_rng(seed)

    def of(rows):
        return protection(game, [plan.deployment(np.flatnonzero(row)) for row in rows])

    for first, second in rng.random((8, 2, 1, len(plan.posts))) < 0.5 if plan.posts else ():
        plan.links.merge(first, second, coins := Coins())
        merged = [plan.links.merge(first, second, Coins(faces))[0] for faces in product((0, 1), repeat=coins.tossed)]
        assert of(merged).mean(0) == pytest.approx(of([*first, *second]).mean(0), abs=1e-14)


def with_floors():
    game = games.with_strengths(games.cameras(1, 8, 4), 1, levels=4)
    for target, least in zip(sorted(game["targets"], key=lambda each: each["loss"]), (1, 0.7), strict=False):
        target["min_coverage"] = least
    return game


@pytest.mark.parametrize("game", [games.with_strengths(games.externalities(0, 40, 6, 0.2), 0), with_floors()])
def test_a_pool_has_exactly_the_reported_coverage_and_so_do_draws_on_average(game):
    answer = Run(read(game, seed=0, gap=1e-2)).finish()
    plan, reported = unpack(pack(answer.plan)), list(answer.result["strategy"]["coverage"].values())
    listed = plan.pool.deployments
    pooled = [plan.deployment(options) for options in np.split(listed.member, listed.start[1:-1])]
    assert plan.pool.probability @ protection(game, pooled) == pytest.approx(reported, abs=1e-12)
    draws = drawn(plan, 2000)
    assert all(is_legal(game, each, {}) and not idles(game, each) for each in draws + pooled)
    assert_averages(protection(game, draws), reported)
    assert (protection(game, draws)[:, np.equal(reported, 1)] == 1).all()
