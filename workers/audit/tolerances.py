"""Every tolerance of the audit and of `verify`. The solvers have their own, which must stay inside these."""

import numpy as np

# Values and bounds

ROUNDING = 8 * float(np.finfo(float).eps)
"""The share of a sum's terms that floating point may lose."""
NEGLIGIBLE = 1e-9
"""A difference under this share of the payoffs' scale is no gap."""
NEGLIGIBLE_SHARE = 1e-6
"""A difference above this share of both the value and the smallest payoff is a gap, whatever `NEGLIGIBLE` says."""
OVERSHOOT, OVERSHOOT_SHARE = 1e-7, 1e-9
"""By how much an audited value may pass a true bound: as a share of the payoffs' scale, or of the bound."""
ATTACK_SUM = 1e-7
"""By how much an attack may miss its total. It is rescaled before use, so this gives nothing away."""
PRICE_STEP = 1e-9
"""The share by which a price may pass what a queue allows. It is lowered to that before use."""
LARGEST_PRICE = 1e100
"""Far beyond any price that is of use, and far short of one whose sums overflow."""

# The attacker's choice. What counts as a tie is in app/plans/evaluation/responses.py

WIDE = 1e6
"""When payoffs range over this many times the smallest one, that one is near a solver's tolerance."""
BLURRED = 1e9
"""When payoffs range over this many times the best response, even the least tie is a thousandth of it."""

# Strategies

CHANCE = 1e-9
"""By how much probabilities may miss their sum, or their mean."""
POOL = 1e-12
"""By how much a pool's chances may miss their sum, and its coverage that of the mix."""
LOTTERY_SUM = 1e-12
"""By how much one unit's chances of its schedules may pass 1."""
GUARDS = 1e-14
"""The share by which coverage, once written as floats, may pass the number of guards."""
POLICY = 1e-6
"""By how much the chances of two categories that are screened alike may differ."""
FULL_COVERAGE = 1e-6
"""By how much the weights of an allocation's cells may pass 1."""
REQUIREMENT = 2e-8
"""By how much coverage may miss what staffing requires, or a `min_coverage` under 1."""
PEOPLE = 1e-5
"""A team's total this near a whole number is that number."""

# Stated figures against recomputed ones

AGREEMENT = 2e-9
"""By how much a stated figure of the strategy may differ, as a share of the larger of 1 and itself."""
LAST_DIGIT, LAST_DIGIT_SHARE = 1e-15, 1e-5
"""By how much more a stated value may differ: `LAST_DIGIT` times the largest payoff, up to this share of itself."""
GAP_AGREEMENT = 1e-6
"""By how much a stated gap may differ, as a share of itself."""
