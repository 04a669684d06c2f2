"""The marginal LP over the convex hull of bihierarchies (Brown 2016; Balas 1985), for MGA and FRA.

A *leaf* limits sets of teams, any two of which are nested or apart. With the categories' rows it forms a
bihierarchy, so whatever meets its limits can be drawn from without loss.

    maximise    sum of prior[l] * worst[l]
    subject to  the best response rows on shares[a, t] = sum over leaves k of cells[k, a, t]
                sum over a window's leaves of chance[k] = 1
                sum over t of cells[k, a, t] = chance[k]
                sum over a, and t in the set, of arrivals[a] * cells[k, a, t] <= chance[k] * most     each limit of k
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from app.base.arrays import Floats, Ints
from app.base.hierarchies import Members
from app.plans.draw.nested import NestedTables
from app.plans.draw.rounding import ONE
from workers.solvers import tolerances
from workers.solvers.linear import Builder, NumericalTrouble, solve_lp
from workers.solvers.screening.game import Screening
from workers.solvers.screening.model.aggregation import Aggregation
from workers.solvers.screening.model.allocations import WindowAllocation, tabulate
from workers.solvers.screening.model.best_response import BestResponseRows
from workers.solvers.search import Search

Leaf = Sequence[tuple[Members, int]]


def binding_limits(game: Screening, window: int) -> Leaf:
    """Each resource's teams and capacity, but for those that have room for everyone."""
    limits = zip(game.uses, game.capacity[window].tolist(), strict=True)
    return [
        (frozenset(np.flatnonzero(row).tolist()), most)
        for row, most in limits
        if row.any() and most < game.total_arrivals[window]
    ]


def solve_hull(aggregation: Aggregation, leaves: dict[int, list[Leaf]], search: Search[Any]) -> float:
    """Keeps the best strategy over each window's leaves. Returns their bound: minus infinity if none fits."""
    search.stage = "hull"
    builder = Builder()
    blocks: list[tuple[Any, ...]] = []
    for window, own in leaves.items():
        members, unit = aggregation.members[window], aggregation.unit[window]
        chances = builder.variables(len(own), upper=1)
        builder.put(builder.equations(1, 1), chances)
        for chance, leaf in zip(chances, own, strict=True):
            search.check()
            shut = {team for teams, most in leaf if most == 0 for team in teams}
            open_ = np.array([team for team in range(aggregation.game.teams) if team not in shut], np.int64)
            cells = builder.variables((members.stop - members.start, len(open_)), upper=1)
            everyone = builder.equations(len(cells), 0)
            builder.put(everyone[:, None], cells)
            builder.put(everyone, chance, -1)
            for teams, most in leaf:
                row = builder.rows(1, upper=0)
                builder.put(row, cells[:, np.isin(open_, list(teams))], aggregation.arrivals[members, None] / unit)
                builder.put(row, chance, -most / unit)
            aggregate, team = np.broadcast_arrays(np.arange(members.start, members.stop)[:, None], open_)
            blocks.append((window, leaf, chance, cells, aggregate, team))
    BestResponseRows(
        builder, aggregation, *(np.concatenate([block[part].ravel() for block in blocks]) for part in (3, 4, 5))
    )
    program = builder.build()
    solution = solve_lp(program, search, method=program.quickest_method)
    if not solution.found:
        return solution.bound

    allocations, trees, amounts = [], [], []
    for window, leaf, chance, cells, _, team in blocks:
        if (probability := float(solution.values[chance])) > tolerances.LEAF_NOISE:
            shares = np.zeros((len(cells), aggregation.game.teams))
            shares[:, team[0]] = solution.values[cells] / solution.values[cells].sum(1, keepdims=True)
            totals = aggregation.arrivals[aggregation.members[window]] @ shares
            exact = _within(leaf, totals, int(aggregation.game.total_arrivals[window]))
            ceilings = np.array([-(-amount // ONE) for amount in exact])
            allocations.append(
                WindowAllocation(
                    aggregation=aggregation, window=window, probability=probability, totals=ceilings, shares=shares
                )
            )
            trees.append(_tree(leaf, aggregation.game.teams))
            amounts.append(exact)
    search.keep_regardless(
        solution.objective_value, lambda: NestedTables(tables=tabulate(allocations, amounts), parent=np.array(trees))
    )
    return solution.bound


def _within(leaf: Leaf, totals: Floats, total_arrivals: int) -> list[int]:
    """The totals in multiples of 1 / ONE, with the LP's rounding error moved to where there is room for it."""
    exact = [
        round(total) * ONE if abs(total - round(total)) < tolerances.WHOLE else round(total * ONE)
        for total in totals.tolist()
    ]
    limits = [*leaf, (frozenset(range(len(exact))), total_arrivals)]

    def room(teams: Members, most: int) -> int:
        return most * ONE - sum(exact[team] for team in teams)

    for teams, most in limits:
        for team in sorted(teams, key=lambda team: exact[team] % ONE == 0):
            exact[team] = max(exact[team] + min(room(teams, most), 0), 0)
    for team in sorted(range(len(exact)), key=lambda team: exact[team] % ONE == 0):
        exact[team] += min(room(teams, most) for teams, most in limits if team in teams)
    if sum(exact) != total_arrivals * ONE:
        raise NumericalTrouble("a bihierarchy in the hull has no room for everyone")
    return exact


def _tree(leaf: Leaf, teams: int) -> Ints:
    sets = sorted({members for members, _ in leaf if len(members) > 1}, key=len)
    nodes = [*(frozenset([team]) for team in range(teams)), *sets]
    parent = np.full(2 * teams + 1, 2 * teams)
    for node, members in enumerate(nodes):
        parent[node] = next((teams + place for place, other in enumerate(sets) if members < other), 2 * teams)
    return parent
