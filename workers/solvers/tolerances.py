"""Every tolerance of the solvers. Payoffs are scaled into [-1, 1], so one on a value is a share of the largest.

The audit has tolerances of its own, which these must stay inside.

Where a few payoffs dwarf the value, a solver's tolerance is added to its bound. If that leaves the gap open, `auto`
solves again with the largest payoffs cut down, and what it finds is audited on the real game.
"""

# Values and bounds

NEGLIGIBLE = 1e-9
"""A smaller difference in value is no gap."""
NEGLIGIBLE_SHARE = 1e-6
"""Unless it is more than this share of both the value and the smallest payoff."""
UNATTAINABLE = 1e-14
"""No search is asked to close a smaller difference, whatever the payoffs."""
GAP_MARGIN = 0.98
"""A search ends at this share of the gap, which absorbs the rounding between its value and the audit's."""
ROUND_SHARE, PRICING_SHARE, FINE_SHARE = 0.9, 1 / 4, 1 / 10
"""Of the gap: what a method aims at, what one inexact step of it may use up, and what one of many steps may."""
LOOSEST_T_LP, LOOSEST_DENIAL = 1e-4, 1e-5
"""For a t-LP's coverage, and for the bound on denial. Looser ones save rounds, and prune fewer other targets."""
LOOSEST_MARGIN = 2e-3
"""For the margin of coverage of a purchase that is only proposed. A looser one is found sooner, and fails more."""
IMPROVEMENT = 1e-11
"""A smaller difference between two objective values is rounding, and no reason for another round."""
INTEGER_ERROR = 1e-8
"""By how much an integer program's bound may be too low, as a share of its largest coefficient."""
DUALITY_ERROR = 1e-12
"""The same for a bound from an LP's duals, which errs only by rounding and by the coefficients dropped as dust."""
FORMULA_ERROR = 2e-15
"""The same for a bound in closed form."""
BEYOND_PAYOFFS = 2
"""A limit for a variable that holds a payoff. It never binds, and keeps a bound from inexact duals finite."""

# The attacker's choice

TIE = 5e-9
"""Where ties go to the defender, attacks this close are tied: an LP's rounding, and far inside the audit's tie."""
TIE_SHARE, LEAST_TIE = 5e-7, 5e-13
"""Small attacks tie only within this share of their size, or within the least. Both are half of the audit's."""
STRICT_SHARE, LEAST_STRICT = 1e-7, 2e-12
"""Where ties go against her, attacks tie within this share of their size, or the least. Both are twice the audit's."""
MARGIN = 2e-6
"""By how much `auto` makes the intended attack the attacker's best, as a share of the range of his payoffs."""
LEAST_MARGIN = 1.25
"""If that costs more than the gap allows, the margin shrinks, but not below this many times the solvers' tie."""
MARGIN_SHARE = 1 / 2
"""Of the gap: what a margin above the least may cost."""
CHEAP_MARGIN = 1e-5
"""If the best strategy's margin costs no more than this, other attacks are not searched for a cheaper one."""
NO_LEAD = 1e-13
"""An attack that can beat the others by no more than this is never strictly best."""
SURE_TIE = 0.4
"""Attacks within this share of the solvers' tie are tied for the audit too, so a bound may count on it."""
ALIKE = 5e-13
"""Payoffs that differ by no more than this differ only by rounding. It is half of the audit's least tie."""
LOST_SIZES, LOST_SHARE = (1e-16, 1e-7), 0.02
"""An integer program may lose coefficients of these sizes. With this share of them, its bound is not used."""
SURE_WINDOW = 1e-9
"""The most of a tie that a bound from cuts counts on. It passes their rounding, and moves no bound noticeably."""
NEVER_ATTACKED = 1e-8
"""A target that starts this far above a bound on the worst case can never be the one attacked."""

# Programs

FEASIBILITY = 1e-9
"""What OR-Tools is asked for, and so how far an answer may be from a limit that it meets or from a whole number."""
BIG_M_SLACK = 4 * FEASIBILITY
"""What an integer solution can gain by missing each of a few big-M rows by that much."""
SINGLE_PRECISION = 2e-6
"""The first-order method is asked for no smaller gap."""
RANKING_DIGITS = 6
"""Figures from an LP are rounded to these before they are ranked, so that its noise breaks no tie."""
DUST = 1e-13
"""GLOP gives up on coefficients this small, so they are dropped. So are duals and chances of this size."""
ROUNDING = 1e-12
"""What arithmetic on numbers near 1 may leave of 0: in a stake, a cost, a chance or a sum of duals."""
INDEPENDENT = 1e-3
"""A vector of entries up to 1 that is this near to the span of others would make an ill-conditioned basis with them."""
TINY = 1e-300
"""Keeps a divisor from 0."""
FREE = 1e-30
"""Stands for a cost of 0 in a ratio, and is small enough to keep the ratio finite."""

# People

WHOLE = 1e-7
"""A team's total this near a whole number is that number."""
NEARLY_WHOLE = 1e-6
"""The same for a queue or a sum of totals, which collect the errors of several."""
CHANCE_NOISE = 1e-10
"""A smaller chance of a team or of a deployment is an LP's noise."""
LEAF_NOISE = 1e-8
"""The same for a bihierarchy, whose shares are divided by its chance."""
SIZEABLE = 1e-3
"""A cell with this many people can take up the rounding of its row."""
UNNOTICED = 1e8
"""A category this many times the size of a rounding error can take it with no change to its odds."""
LEAST_PRICE = 1e-8
"""No smaller price of a place is the unit of an objective."""
GAIN_RANGE = 1e-10
"""An integer program cannot weigh a gain under this share of its largest."""

# Timelines and coverage

INSTANT = 1e-11
"""A shorter stretch of a timeline is none."""
UNPLAYED = 1e-14
"""A smaller chance of an action is left out of the mix."""
MET = 2e-9
"""By how much coverage may miss a requirement, or marginals a limit that counts as tight."""
NEARLY_MET = 1.5e-8
"""By how much it may miss a floor if no better is found: past an integer program's error, inside the audit's."""
PART_OF_A_GRAIN = 0.01
"""A bound that passes a multiple of the costs' common divisor by less is not rounded up to the next."""
LEAST_REQUIREMENT = 1e-7
"""A smaller requirement is raised to this, or it would count as met with no cover at all."""
