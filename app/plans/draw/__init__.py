"""Solved strategies as arrays, and deployments drawn from them. NumPy only: a draw needs no solver."""
