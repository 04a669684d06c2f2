import math
from dataclasses import replace
from itertools import islice, product

import numpy as np
import pytest
from ortools.math_opt import model_pb2, solution_pb2, sparse_containers_pb2

from workers.solvers.linear import (
    Basis,
    Builder,
    Stopped,
    StopToken,
    approximations,
    backend,
    dive,
    packed,
    solve_by_sifting,
    solve_lp,
    solve_lp_or_milp,
    solve_milp,
    tuning,
)


def at_least_seven(integer=False):
    builder = Builder()
    x = builder.variables(2, upper=100, objective=[-3, -5], integer=integer)
    builder.put(builder.rows(1, lower=7), x)
    builder.put(builder.rows(1, lower=0.5), x[1])
    builder.put(builder.rows(1, upper=50), x, [1, 2])
    return builder.build()


@pytest.mark.parametrize("method", ["primal", "dual", "interior"])
def test_duals_are_prices_and_not_row_activities(method):
    solution = solve_lp(at_least_seven(), StopToken(), method=method)
    assert solution.duals == pytest.approx([-3, -2, 0])
    assert [solution.objective_value, solution.bound] == pytest.approx([-22, -22])


def test_any_duals_give_a_true_bound():
    program, rng = at_least_seven(), np.random.default_rng(0)
    assert all(program.bound_from(rng.normal(0, 5, 3)) >= -22 for _ in range(100))


@pytest.mark.parametrize("engine", ["scip", "highs", "cp_sat"])
def test_integer_variables_are_whole(engine):
    assert solve_milp(at_least_seven(integer=True), StopToken(), engine=engine).values.tolist() == [6, 1]


@pytest.mark.parametrize("solve", [solve_lp, solve_milp])
def test_an_infeasible_program_has_no_bound(solve):
    builder = Builder()
    builder.put(builder.rows(1, lower=2), builder.variables(1, upper=1, integer=True))
    assert solve(builder.build(), StopToken()).bound == -math.inf


def test_a_pulled_stop_stops_a_solve():
    stop = StopToken()
    stop.cancel()
    with pytest.raises(Stopped):
        solve_lp(at_least_seven(), stop)


def test_a_part_of_the_work_stops_with_the_whole_and_no_later():
    whole = StopToken(deadline=0)
    assert whole.for_at_most(60).deadline == 0
    part = (whole := StopToken()).for_at_most(60)
    part.check()
    whole.cancel()
    with pytest.raises(Stopped):
        part.check()


def packing(seed, rows=8, columns=20, upper=1):
    rng, builder = np.random.default_rng(seed), Builder()
    x = builder.variables(columns, upper=upper, objective=rng.integers(1, 20, columns), integer=True)
    builder.put_matrix(builder.rows(rows, upper=rng.integers(8, 20, rows)), x, rng.integers(0, 6, (rows, columns)))
    return builder.build()


@pytest.fixture
def only_glop(monkeypatch):
    """HiGHS would otherwise hide that GLOP refused a start."""
    monkeypatch.setitem(backend._METHODS, "second opinion", None)


@pytest.mark.parametrize("seed", range(8))
def test_variables_held_at_zero_change_nothing_but_their_own_values(seed, only_glop):
    program, held = packing(seed), np.arange(seed % 2, 20, 2)
    start = solve_lp(program, StopToken()).basis
    priced_out = replace(program, objective=np.where(np.isin(range(20), held), -1, program.objective))
    found = solve_lp(program.without(held), StopToken(), method="dual", start=start)
    assert [found.objective_value, found.bound] == pytest.approx([solve_lp(priced_out, StopToken()).bound] * 2)
    assert (program.objective @ found.values, found.values[held].any()) == (pytest.approx(found.bound), False)
    assert solve_lp(program, StopToken(), start=found.basis).bound >= found.bound


@pytest.mark.parametrize("status", [Basis.BASIC, Basis.AT_LIMIT])
def test_any_basis_will_do_once_it_is_squared(status, only_glop):
    program, start = packing(0), Basis(np.full(20, status), np.full(8, status)).squared()
    assert solve_lp(program, StopToken(), start=start).bound == pytest.approx(solve_lp(program, StopToken()).bound)


def test_the_optimal_face_holds_every_optimum_and_nothing_else():
    builder = Builder()
    x = builder.variables(3, upper=9, objective=[2, 2, 1])
    builder.put(builder.rows(1, upper=4), x)
    face = (program := builder.build()).optimal_face(solve_lp(program, StopToken()))
    corners = [solve_lp(replace(face, objective=np.array(way)), StopToken()) for way in ([-1.0, -2, 5], [-2.0, -1, 5])]
    assert [each.values.tolist() for each in corners] == [[4, 0, 0], [0, 4, 0]]


@pytest.mark.parametrize("seed", range(4))
def test_the_first_order_method_nears_the_optimum_from_both_sides(seed):
    program = packing(seed)
    best = solve_lp(program, StopToken()).bound
    values, duals = next(islice(approximations(program, StopToken()), 14, None))
    assert [program.objective @ values, program.bound_from(duals)] == pytest.approx([best, best], rel=1e-4)
    assert (program.matrix @ values <= program.row_upper + 1e-3).all()


@pytest.mark.parametrize("seed", range(6))
def test_the_quick_ways_with_an_integer_program_give_whole_feasible_answers(seed):
    program = packing(seed, rows=3, columns=6, upper=2)
    points = np.array(list(product(range(3), repeat=6)))
    feasible = points[(points @ program.matrix.T <= program.row_upper).all(1)]
    best, dived = (feasible @ program.objective).max(), dive(program, StopToken(), within=0)
    assert solve_lp_or_milp(program, StopToken(), within=0).objective_value == pytest.approx(best)
    assert dived.values.tolist() in feasible.tolist()
    assert 0.8 * best <= dived.objective_value <= best + 1e-9 <= dived.bound + 2e-9


def test_a_dive_into_a_dead_end_still_finds_the_only_answer():
    builder = Builder()
    x = builder.variables(2, upper=9, objective=[1, 0], integer=True)
    builder.put(builder.equations(1, 21), x, [5, 7])
    assert dive(builder.build(), StopToken(), within=0).values.tolist() == [0, 3]


@pytest.mark.parametrize("effort", [0, 1])
def test_sifting_finds_the_optimum_whether_or_not_the_simplex_method_gives_up(effort, monkeypatch):
    monkeypatch.setattr(tuning, "SIFTING_EFFORT", effort)
    program = packing(0, columns=400)
    assert solve_lp(program, StopToken(), effort=effort).found == bool(effort)
    found, best = solve_by_sifting(program, StopToken(), needed=np.zeros(400, bool)), solve_lp(program, StopToken())
    assert [found.objective_value, found.bound, program.objective @ found.values] == pytest.approx([best.bound] * 3)


@pytest.mark.parametrize("count", [0, 1, 16, 5000])
def test_packed_arrays_are_read_as_the_library_itself_writes_and_reads_them(count):
    rng = np.random.default_rng(count)
    edges = [0, 1, 127, 128, 2**14 - 1, 2**14, 2**21 - 1, 2**21, 2**28 - 1]
    ids, values = np.r_[edges, rng.integers(2**28, size=count)][:count], rng.normal(size=2 * count)[::2]
    values[:2] = [np.inf, -np.inf][:count]
    vector, variables = sparse_containers_pb2.SparseDoubleVectorProto(), model_pb2.VariablesProto()
    packed.extend(vector, ids=ids, values=values)
    packed.extend(variables, integers=values > 0, lower_bounds=ids)
    assert vector == sparse_containers_pb2.SparseDoubleVectorProto(ids=ids.tolist(), values=values.tolist())
    assert variables == model_pb2.VariablesProto(integers=(values > 0).tolist(), lower_bounds=ids.tolist())
    assert packed.floats(vector).tolist() == values.tolist()
    statuses = rng.integers(1, 6, size=count).tolist()
    assert packed.statuses(solution_pb2.SparseBasisStatusVector(ids=ids.tolist(), values=statuses)).tolist() == statuses
