"""Laminar families, in which any two sets are nested or disjoint (Budish, Che, Kojima and Milgrom 2013)."""

from collections.abc import Sequence

Members = frozenset[int]


def cross(one: Members, other: Members) -> bool:
    """Say whether two sets overlap without one holding the other."""
    return not (one <= other or other <= one or one.isdisjoint(other))


def untangle(limits: Sequence[tuple[Members, int]]) -> list[tuple[list[Members], int]]:
    """Split each (set, limit) until the pieces are laminar, and return (pieces, limit). High limits are split least."""
    family: list[Members] = []
    cut = []
    for members, limit in sorted(limits, key=lambda each: -each[1]):
        pieces, waiting = [], [members]
        while waiting:
            piece = waiting.pop()
            if other := next((other for other in family if cross(piece, other)), None):
                waiting += [piece & other, piece - other]
            else:
                pieces.append(piece)
        family += pieces
        cut.append((pieces, limit))
    return cut
