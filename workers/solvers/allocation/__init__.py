"""Whole amounts in cells, under any limits on their sums."""
