"""Tuning constants of the calls to OR-Tools."""

INTERIOR_ROWS = 2500
"""Past this many rows a cold start uses the interior point method: its overhead against the simplex method's growth."""
RANGING_EFFORT = 1_500_000
"""Matrix entries that may be solved again to check prices: their accuracy against time."""
TRUSTED_STEP = 0.9
"""A dual that holds for this share of its step is within a tenth of the truth, and is not checked."""
SIFTED_A_ROW = 3
"""Variables of each row with which sifting starts: a larger first program against more rounds."""
SIFTING_EFFORT = 1.0
"""Deterministic seconds for the simplex method, before the interior point method takes over: its good cases against
time lost in the others."""
STEPS_A_CHECK = 100
"""Of the first-order method, between looks at its answer: an early end against the cost of looking."""
SUFFICIENT_DECAY, NECESSARY_DECAY, LONGEST_RUN = 0.2, 0.8, 0.36
"""It restarts once a step has shrunk to the first share, or to the second and grows again, or after the third share of
all steps. These are PDLP's (Applegate et al. 2021)."""
