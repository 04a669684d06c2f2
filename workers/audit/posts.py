"""Audits plans that put identical units on posts."""

import numpy as np

from app.draw.posts import CombPlan, PostsPlan
from app.draw.rounding import ONE
from app.schemas.externalities import ExternalitiesGame
from app.schemas.targets import TargetsGame
from workers.audit.coverage import respond
from workers.audit.timelines import check_timeline, occupancy
from workers.audit.verdict import Verdict, require


def audit_targets(game: TargetsGame, plan: CombPlan) -> Verdict:
    fractions = dict(zip(plan.posts, plan.fraction.tolist(), strict=True))
    require(len(fractions) == len(plan.posts), "a target is listed twice")
    require(all(0 <= fraction <= ONE for fraction in fractions.values()), "a coverage is no probability")
    require(sum(fractions.values()) <= game.resource_count * ONE, "there are more posts than guards")
    coverage = np.array([fractions.pop(target.id, 0) for target in game.targets]) / ONE
    require(not fractions, "a post is no target")
    return respond(game.targets, coverage)


def audit_externalities(game: ExternalitiesGame, plan: PostsPlan) -> Verdict:
    place = {target.id: number for number, target in enumerate(game.targets)}
    reach = {site.id: site.protects for site in game.sites or ()}
    reach |= {target.id: [target.id, *(target.protects or ())] for target in game.targets}
    posts = len(plan.posts)
    check_timeline(plan.timeline, posts)
    require(len(set(plan.posts)) == posts, "a post is listed twice")
    units, _ = occupancy(plan.timeline, [[post, posts] for post in range(posts)], posts + 1)
    require(units[posts] <= game.resource_count and (units[:posts] <= 1).all(), "too many posts, or one taken twice")
    _, coverage = occupancy(plan.timeline, [[place[name] for name in reach[post]] for post in plan.posts], len(place))
    return respond(game.targets, coverage)
