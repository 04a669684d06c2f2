"""Screening lotteries written out as small tables of people, and their draws read back as such."""

import numpy as np

from app.plans.draw.rounding import ONE
from app.plans.draw.tables import Tables


def fixed_point(people):
    """Whole and fraction. Amounts must be multiples of 1 / ONE, such as eighths."""
    return np.divmod((np.array(people, float) * ONE).astype(np.int64), ONE)


def tables(*entries):
    """Each entry is a window, a probability, the table's first category, and people by category and team."""
    cells = [
        (table, first + row, team, *fixed_point(people))
        for table, (_, _, first, rows) in enumerate(entries)
        for (row, team), people in np.ndenumerate(rows)
        if people
    ]
    table, category, team, whole, fraction = np.array(cells, np.int64).reshape(-1, 5).T
    return Tables(
        window=np.array([entry[0] for entry in entries], np.int64),
        probability=np.array([entry[1] for entry in entries], float),
        table=table,
        category=category,
        team=team,
        whole=whole,
        fraction=fraction,
    )


def screenings(lottery, windows, shape):
    """People by screening, category and team."""
    cells = lottery.draw(np.random.default_rng(1), np.array(windows, np.int64))
    assert (cells.people > 0).all()
    assert (np.diff(cells.screening * shape[0] + cells.category) >= 0).all()
    people = np.zeros((len(windows), *shape), np.int64)
    np.add.at(people, (cells.screening, cells.category, cells.team), cells.people)
    return people


def assert_rounded(amounts, means):
    assert ((np.floor(means) <= amounts) & (amounts <= np.ceil(means))).all()
