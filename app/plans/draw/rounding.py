"""Dependent rounding (Gandhi, Khuller, Parthasarathy and Srinivasan 2006), in exact integers.

The fractional cells of a table with whole row and column sums always hold a cycle. Adding an amount
to every other cell of it and taking it from the rest keeps all sums; choosing the direction with the
right odds keeps every cell's mean. Each such step makes at least one cell whole.

Most cycles have four cells, and those are rounded in bulk, for many tables at once. The few cells
that remain are walked one cycle at a time.
"""

from collections import defaultdict

import numpy as np

from app.base.arrays import Ints, Mask

ONE = 1 << 36
"""Fractions are multiples of 1 / ONE."""

_WORTH_A_BULK_STEP = 6


def round_fractions(table: Ints, row: Ints, column: Ints, fraction: Ints, rng: np.random.Generator) -> Mask:
    """Return a mask of the cells that round up. The cells must be sorted by table and then by row."""
    fraction = fraction.copy()
    cells = np.flatnonzero(fraction)
    if len(cells):
        line = np.r_[0, ((table[1:] != table[:-1]) | (row[1:] != row[:-1])).cumsum()]
        width = int(column.max()) + 1
        post = table * width + column
        while _round_squares(cells, line, post * width, column, fraction, rng) >= _WORTH_A_BULK_STEP:
            cells = _still_open(cells, fraction)
        cells = _still_open(cells, fraction)
        fraction[cells] = _round_cycles(line[cells].tolist(), (~post[cells]).tolist(), fraction[cells].tolist(), rng)
    up: Mask = fraction == ONE
    return up


def _still_open(cells: Ints, fraction: Ints) -> Ints:
    return np.extract(fraction[cells] & (ONE - 1), cells)


def _round_squares(cells: Ints, line: Ints, key: Ints, column: Ints, fraction: Ints, rng: np.random.Generator) -> int:
    """Round the four-cell cycles of rows whose first two fractional cells share columns. Return how many."""
    heads = np.flatnonzero(np.diff(line[cells], prepend=-1))
    left, right = cells[heads], cells[heads + 1]
    columns = key[left] + column[right]
    order = np.argsort(columns, kind="stable")
    columns = columns[order]
    # Every second row of a run of equal keys is paired with the one before it.
    position = np.arange(len(order))
    run_start = np.maximum.accumulate(np.where(np.diff(columns, prepend=-1) != 0, position, 0))
    second = np.flatnonzero((position - run_start) & 1)
    upper, lower = order[second - 1], order[second]
    rising, falling = np.stack([left[upper], right[lower]]), np.stack([right[upper], left[lower]])
    high, low = fraction[rising], fraction[falling]
    forward = np.minimum(ONE - high.max(0), low.min(0))
    backward = np.minimum(high.min(0), ONE - low.max(0))
    step = np.where(rng.integers(forward + backward) < backward, forward, -backward)
    fraction[rising], fraction[falling] = high + step, low - step
    return len(second)


def _round_cycles(rows: list[int], columns: list[int], fraction: list[int], rng: np.random.Generator) -> list[int]:
    """Round the remaining cells one cycle at a time. Rows and columns are distinct nodes, and cells are edges."""
    edges: defaultdict[int, dict[int, int]] = defaultdict(dict)
    for cell, (row, column) in enumerate(zip(rows, columns, strict=True)):
        edges[row][column] = edges[column][row] = cell
    luck = rng.random(len(fraction)).tolist()
    for origin in columns:
        while edges[origin]:
            cycle = _find_cycle(edges, origin)
            # How far each cell can move forward: up for the even ones, down for the odd ones.
            room = [fraction[cell] if odd & 1 else ONE - fraction[cell] for odd, cell in enumerate(cycle)]
            forward, backward = min(room), ONE - max(room)
            step = forward if luck.pop() * (forward + backward) < backward else -backward
            for cell in cycle:
                fraction[cell] += step
                step = -step
                if fraction[cell] in (0, ONE):
                    del edges[rows[cell]][columns[cell]], edges[columns[cell]][rows[cell]]
    return fraction


def _find_cycle(edges: dict[int, dict[int, int]], node: int) -> list[int]:
    """Return the cells of a cycle. No node has only one edge, so a walk that never turns back must meet itself."""
    seen: dict[int, int] = {}
    path: list[int] = []
    previous = None
    while node not in seen:
        seen[node] = len(path)
        for following, cell in edges[node].items():
            if following != previous:
                path.append(cell)
                break
        else:
            raise ValueError("a row or column of the table does not sum to a whole number")
        previous, node = node, following
    return path[seen[node] :]
