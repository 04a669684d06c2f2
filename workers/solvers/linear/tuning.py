"""What the calls to OR-Tools trade."""

INTERIOR_ROWS = 2500
"""Past this many rows a cold start uses the interior point method: its overhead against the simplex method's growth."""
RANGING_EFFORT = 1_500_000
"""Matrix entries that may be solved again to check prices: their accuracy against time."""
TRUSTED_STEP = 0.9
"""A dual that holds for this share of its step is within a tenth of the truth, and is not checked."""
SIFTED_A_ROW = 3
"""Variables of each row with which sifting starts: a larger first program against more rounds."""
