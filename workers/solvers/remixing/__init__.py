"""Prepares a solved coverage strategy for shuffled draws: its links, a more varied mix, and a pool to draw from."""
