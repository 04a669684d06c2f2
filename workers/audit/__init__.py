"""Recomputes a strategy's worth, and checks its constraints, from the game as sent and the plan as stored.

Nothing here comes from a solver or from the code that prepares a solver's arrays, so a mistake in either
cannot vouch for itself.
"""
