"""Audits a lottery over tables: whichever is picked and however it is rounded, every rule holds."""

import numpy as np

from app.arrays import Floats, Ints
from app.draw.rounding import ONE
from app.draw.tables import Tables
from workers.audit.checkpoint import Checkpoint
from workers.audit.verdict import require


def expected_people(checkpoint: Checkpoint, tables: Tables) -> tuple[Floats, Ints]:
    """(categories, teams) people on average, and each table's (tables, resources) load."""
    count, (teams, _), windows = len(tables.window), checkpoint.needs.shape, len(checkpoint.capacity)
    sizes = np.bincount(checkpoint.window, minlength=windows)
    require((np.diff(tables.window) >= 0).all() and (tables.probability > 0).all(), "tables are out of order")
    chances = np.bincount(tables.window, tables.probability, windows)
    require(np.abs(chances - (sizes > 0)).max() < 1e-9, "a window's probabilities do not sum to 1")
    require(
        (tables.whole >= 0).all() and ((tables.fraction >= 0) & (tables.fraction < ONE)).all(), "a cell is negative"
    )
    require((checkpoint.window[tables.category] == tables.window[tables.table]).all(), "a cell is in another window")
    line = tables.table * len(checkpoint.window) + tables.category
    require((np.diff(line * teams + tables.team) > 0).all(), "cells are out of order")

    _, first, row = np.unique(line, return_index=True, return_inverse=True)
    require(len(first) == sizes[tables.window].sum(), "a table leaves a category out")
    screened = _whole_sums(tables, row, len(first))
    require(
        (screened == checkpoint.arrivals[tables.category[first]]).all(), "someone is not screened, or screened twice"
    )
    totals = _whole_sums(tables, tables.table * teams + tables.team, count * teams).reshape(count, teams)

    people = np.zeros((len(checkpoint.window), teams))
    amounts = tables.probability[tables.table] * (tables.whole + tables.fraction / ONE)
    np.add.at(people, (tables.category, tables.team), amounts)
    return people, totals @ checkpoint.needs


def _whole_sums(tables: Tables, group: Ints, groups: int) -> Ints:
    whole, fraction = np.zeros((2, groups), np.int64)
    np.add.at(whole, group, tables.whole)
    np.add.at(fraction, group, tables.fraction)
    require(not (fraction % ONE).any(), "a row or column of a table does not sum to a whole number")
    sums: Ints = whole + fraction // ONE
    return sums
