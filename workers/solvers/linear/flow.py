"""Maximum flow from suppliers to takers, in exact integers."""

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from app.base.arrays import Ints, Mask


def transport(supply: Ints, demand: Ints, linked: Mask) -> Ints:
    """(suppliers, takers): as much as can be sent along the links, with no row or column over its amount."""
    (row, column), rows, columns = np.nonzero(linked), np.arange(len(supply)), len(supply) + np.arange(len(demand))
    source, sink, flow = sum(linked.shape), sum(linked.shape) + 1, SimpleMaxFlow()
    arcs = flow.add_arcs_with_capacity(
        np.concatenate([row, np.full(len(rows), source), columns]).astype(np.int32),
        np.concatenate([columns[column], rows, np.full(len(columns), sink)]).astype(np.int32),
        np.concatenate([supply[row], supply, demand]),
    )
    flow.solve(source, sink)
    sent = np.zeros(linked.shape, np.int64)
    sent[row, column] = flow.flows(arcs[: len(row)])
    return sent
