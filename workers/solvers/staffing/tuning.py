"""Tuning constants of the staffing solvers. None of these can make a cost or a bound wrong."""

# Trials of purchases

MILP_SECONDS = 2
"""For proposing one purchase: a better proposal against more trials."""
UNDERCUT_TIME_SHARE = 3
"""Undercuts get this many times the time of the bound: a cheaper force against a tighter proof."""
BOLDNESS, LEAST_BOLDNESS = 0.8, 0.2
"""Shares of the gap that an undercut tries to close, halved on each failure: long strides against trials that fail."""
LEAST_UNDERCUT = 1e-6
"""Of the dearest unit. Less could be lost in the MILP's tolerance; more could step over a cheaper force."""
BOLD_SECONDS = 1.5
"""The least time that a bold trial gets to halve its shortfall: its chance against that of a modest one."""
FIRST_MARGINS = (0.15, 0.5)
"""Shares by which the LP's purchase is raised for a first strategy, tried in turn: its cost against failing."""
URGENCY_FLOOR, URGENCY_POLE = 0.1, 1.1
"""A shortfall counts `floor / (pole - requirement)`. A pole nearer 1 favours high requirements more, over the rest."""

# Set cover

COVER_FIRST_SECONDS, FEW_SETS = 4, 5000
"""For the MILP's short turn, which comes first if no more sets are in question: a proof of easy games against cheaper
covers of hard ones."""
CP_SAT_FIRST_SECONDS = 1
"""The short turn if it goes to CP-SAT, which proves easy games sooner, and needs the time at the end for hard ones."""
COVER_TURNS, LESSER_TURN = (1, 2, 4, 8, 16, 32), 1 / 5
"""Seconds for the likelier local search, and the other's share of that: cheaper covers against time for the MILP."""
TELLING_GAP = 0.05
"""Under this gap the LP is a good guide, diving is the likelier, and HiGHS is the better at the integer program."""
FINEST_GRAIN = 10_000
"""Parts of the dearest unit's cost that are tried as a common divisor: bounds rounded up against their precision."""
DIVING_SHARE, DIVING_NOISE = 0.1, 0.2
"""Of the sets that are left, those that a step takes, and how far their order is shaken: time against waste, and
variety against greed."""
CARRIED_A_TARGET = 4
"""Sets that each target brings to the next LP: a larger program against rounds of pricing."""
FREED_SHARES, MOST_FREED = (0.4, 0.9), 200
"""Of a cover, the sets that a refinement gives up: room to gain against more tries."""
SETS_A_TARGET = 40
"""That the weighting search may choose from: its reach against the time of a swap."""
TABU_SWAPS = 2
"""For which a set that was just moved is passed over: less cycling against fewer choices."""
