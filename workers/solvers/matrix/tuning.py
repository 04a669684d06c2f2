"""Tuning constants of the matrix solvers. None of these can make a value or a bound wrong."""

FEW_JOINT_REPLIES = 2000
"""Up to here a game with very unequal payoffs gets an LP for each: a closed gap against time."""
FINE_PAYOFF = 1e-5
"""With a payoff of the defender's this small they count as very unequal: an LP's precision against a MILP's speed."""
MOST_PAIR_ENTRIES = 3_000_000
"""Past this many coefficients, big-M rows stand in for those of each pair of replies: the bound against memory."""
SECONDS_TO_SETTLE = 0.25
"""Kept back from the integer program for the LPs of its last answer: that answer's worth against a longer search."""

# Projection

MOST_COORDINATES, MOST_FACETS = 30, 500
"""Past these the mix is not projected: more games with a small program against time spent on those with none."""
PROJECTED_SHARE = 0.6
"""A projection must cut the coefficients to this share: fewer variables against the rows that its facets add."""

# Sampling

SAMPLE_WORK, SAMPLES = 2e7, (50, 4000)
"""Multiplications for one round's mixes, and how many those may be: better starts against time."""
POLISHED = 6
"""Of a round's best mixes, those that are polished: breadth against rounds that sample near a better mix."""
TIES_TRIED = 8
"""Ties that are crossed before a climb ends: a higher peak against more climbs."""
BITS_A_ROUND, MOST_ROUNDS = 3, 20
"""A round more for each eightfold in joint replies, up to the most: a better mix against time for the proof."""
