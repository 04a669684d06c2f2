"""Draws, lanes, evaluations and revisions of a solved game. Nothing here does I/O."""
