"""The algorithms. They see arrays and indices, and know nothing of HTTP, Redis or RQ.

Each family of games has a folder. Its `game.py` has the arrays, with payoffs in [-1, 1], and its `tuning.py` has every
constant that trades one thing for another. In the larger families, `auto` and `baselines` share `model` and do not
import each other. A module that builds a program opens with it, in the code's own names. `auto` starts a long integer
program only once it has a useful strategy and an LP's bound, unless it needs one to find any legal deployment.

All solvers use these terms:

- A target's *stake* is `covered - uncovered`: what catching the attacker there is worth.
- The *worst case*, or `worst`, is the defender's least expected payoff over what one type of attacker can do.
- An *attack* is a mixed strategy of the attacker. In an LP it is the duals of the worst case's rows.
- *Marginals* say how often each choice is made, but not which go together. In the *marginal LP*, constraints need hold
  only on average, so it bounds the value.
- In column generation, a *master* LP mixes the *columns* (deployments) found so far, and *pricing* finds the best one
  against its attack.
- A *dive* rounds an LP's answer a little at a time, and solves it again after each step.
- A *tier* is the targets that limit a worst case. The first limits the value, the second the worst case over the
  others, and so on.
- The *incumbent* is the best strategy so far. A *plan* is a strategy as it is stored, and a *witness* is a
  certificate's bound, attack and prices as they are stored.
- *Whole* means integer. A screening game with all its windows is the *full* game.
- A *bihierarchy* is two families of limits, in each of which any two are nested or disjoint. Its marginals can always
  be drawn.
- *Comb* sampling lays chances end to end, and takes what falls under evenly spaced teeth.
"""
