"""Identical guards, one target each. A strategy is its coverage."""
