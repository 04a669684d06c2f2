"""Audits plans that put identical units on posts."""

import numpy as np

from app.base.arrays import Floats
from app.games.externalities import ExternalitiesGame
from app.games.target_table import TargetTable
from app.games.targets import TargetsGame
from app.plans.draw.posts import CombPlan, PostsPlan
from app.plans.draw.rounding import ONE
from workers.audit import tolerances
from workers.audit.coverage import respond
from workers.audit.links import check_links, check_pool
from workers.audit.strengths import check_strengths, timeline_coverage
from workers.audit.timelines import check_timeline, occupancy
from workers.audit.verdict import Verdict, require


def audit_targets(game: TargetsGame, plan: CombPlan) -> Verdict:
    fractions = dict(zip(plan.posts, plan.fraction.tolist(), strict=True))
    require(len(fractions) == len(plan.posts), "a target is listed twice")
    # This check is exact, since otherwise comb sampling would now and then post one guard too many.
    require(sum(fractions.values()) <= game.resource_count * ONE, "there are more posts than guards")
    coverage = np.array([fractions.pop(name, 0) for name in TargetTable.of(game.targets).ids]) / ONE
    require(not fractions, "a post is not a target")
    return evaluate_targets(game, coverage)


def evaluate_targets(game: TargetsGame, coverage: Floats) -> Verdict:
    """Check a plan's or a certificate's coverage, and return its verdict. Any that passes can be drawn."""
    require(((coverage >= 0) & (coverage <= 1)).all(), "a coverage is not between 0 and 1")
    require(coverage.sum() <= game.resource_count * (1 + tolerances.GUARDS), "there are more posts than guards")
    return respond(game.targets, coverage, np.full(len(coverage), game.resource_count > 0), game.attacker_error)


def audit_externalities(game: ExternalitiesGame, plan: PostsPlan) -> Verdict:
    reach, posts = posts_reach(game), len(plan.posts)
    check_timeline(plan.timeline, posts)
    require(len(set(plan.posts)) == posts, "a post is listed twice")
    require(reach.keys() >= set(plan.posts), "a post is neither a target nor a site")
    units, _ = occupancy(plan.timeline, [[post, posts] for post in range(posts)], posts + 1)
    require(units[posts] <= game.resource_count, "there are more posts than units")
    require((units[:posts] <= 1).all(), "a post is taken twice")
    strengths = [reach[post] for post in plan.posts]
    protected = [list(own) for own in strengths]
    check_links(plan.links, protected, np.zeros(posts, np.int64))
    partial = any(min(own.values(), default=1) < 1 for own in strengths)
    if partial or (plan.links and plan.links.strength is not None):
        check_strengths(plan.links, strengths)
    if partial:
        coverage = timeline_coverage(plan.timeline, strengths, len(game.targets))
    else:
        _, coverage = occupancy(plan.timeline, protected, len(game.targets))
    check_pool(
        plan, protected, np.zeros(posts, np.int64), coverage, exclusive=False, strengths=strengths if partial else None
    )
    return respond(game.targets, coverage, np.full(len(coverage), game.resource_count > 0), game.attacker_error)


def posts_reach(game: ExternalitiesGame) -> dict[str, dict[int, float]]:
    """Return each post's strength at the targets that it protects, by their indices in order."""
    place = {target.id: number for number, target in enumerate(game.targets)}

    def read(protects: list[str] | dict[str, float], *own: str) -> dict[int, float]:
        if isinstance(protects, list):
            return dict.fromkeys(sorted(place[name] for name in (*protects, *own)), 1.0)
        strengths = protects | dict.fromkeys(own, 1.0)
        return dict(sorted((place[name], strength) for name, strength in strengths.items() if strength > 0))

    reach = {site.id: read(site.protects) for site in game.sites or ()}
    return reach | {target.id: read(target.protects or [], target.id) for target in game.targets}
