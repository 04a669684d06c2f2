"""Threat screening games (Brown 2016; Sinha 2018).

These terms are used beside those of `workers.solvers`:

- A *level* is a risk level, and a *category* is a target and a level in one window.
- A *rule* is one distinct set of teams that categories may go through.
- A *posted* capacity is as the game gives it, and a *planned* one is what headroom leaves of that.
- An *aggregate* stands for several categories in a program. It is a knot (see `model.knots`), or a group that a policy
  screens alike.
- A *representative* is a category that has rows in a program. If they all reach a worst case, so do the rest.
- *Totals* are the people on each team in one window. Capacity depends on nothing else, so once they are whole,
  dependent rounding (Gandhi et al. 2006) draws deployments with exact means. With rules, totals must also solve a
  transportation problem from rules to teams, which a maximum flow checks.
- A *subgame* is some of the windows, as a game of their own. *Binding* windows decide the value, and *slack* ones only
  have to keep up.
- A level's *cap* is its worst case if capacity were free, and its *ceiling* is the most that it counts for in one
  program.
"""
