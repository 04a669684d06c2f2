"""Tuning constants of the allocation solvers. None of these can make a value or a bound wrong."""

MILP_SECONDS = 1
"""For one deployment of a decomposition outside a bihierarchy: more of the marginals against time for columns."""
SAMPLES = 1000
"""Deployments in RAND's mix, as in Sinha 2018: its value against time."""
REPAIR_TRIES = 30
"""Before a sample of RAND's falls back on the first deployment: faithfulness to the marginals against time."""
