"""One engine for every game that assigns units to sets of targets.

These terms are used beside those of `workers.solvers`:

- An *option* is one resource type on one schedule, or a post.
- A post may protect with a *strength* below 1. A target's *protection* in a deployment is then the strongest of the
  options taken, and its coverage is the expectation of that.
- A *timeline* is a mix as *stints* of options on [0, 1), from which a draw picks a point. *Decomposition* turns
  marginals into a timeline.
- A target's *need* is the coverage that it takes to reach a given worst case, and its *floor* is its `min_coverage`.
- An *assured* target is one that a fixed schedule covers. Fixed schedules are taken out before the game is solved.
- An *opening* is a schedule that an idle unit could take, if nothing blocked it.
- A *goal* is what a program maximises: the worst case of the *active* targets, or one target's t-LP as a penalty.
- *Denial* is the attacker's payoff negated, so that cover raises it as it does the defender's.
- The *t-LP* finds the best strategy under which the attacker picks target t, and the best t-LP solves a general-sum
  game. A *u-LP* is a t-LP over marginals, which bounds it (Gan et al. 2015).
"""
