"""Which column of a flight table holds what."""
