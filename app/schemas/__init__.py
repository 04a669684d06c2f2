"""Pydantic models: one module a kind of game, and jobs, results and problems."""
