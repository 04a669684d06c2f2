"""OR-Tools, through MathOpt: the one interface that gives HiGHS' true duals and takes a starting basis."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from ortools.math_opt import callback_pb2, model_parameters_pb2, model_pb2, result_pb2, solution_pb2
from ortools.math_opt import parameters_pb2 as parameters
from ortools.math_opt.core.python import solver

from app.base.arrays import Floats
from workers.solvers import tolerances
from workers.solvers.linear import packed
from workers.solvers.linear.program import Basis, NumericalTrouble, Program, Solution
from workers.solvers.linear.stop import StopToken

Method = Literal["primal", "dual", "interior"]
Engine = Literal["scip", "highs", "cp_sat"]
"""CP-SAT is only for programs whose variables and coefficients are all whole. It works mostly on the bound."""

_METHODS = {
    "primal": (parameters.SOLVER_TYPE_GLOP, parameters.LP_ALGORITHM_PRIMAL_SIMPLEX),
    "dual": (parameters.SOLVER_TYPE_GLOP, parameters.LP_ALGORITHM_DUAL_SIMPLEX),
    "interior": (parameters.SOLVER_TYPE_HIGHS, parameters.LP_ALGORITHM_BARRIER),
    "second opinion": (parameters.SOLVER_TYPE_HIGHS, parameters.LP_ALGORITHM_DUAL_SIMPLEX),
}
_FOREVER = 10**8
"""Seconds that stand for no limit."""
_ENGINES = {
    "scip": parameters.SOLVER_TYPE_GSCIP,
    "highs": parameters.SOLVER_TYPE_HIGHS,
    "cp_sat": parameters.SOLVER_TYPE_CP_SAT,
}
_BEST_BOUND_FIRST = {
    "num_workers": 1,
    "optimize_with_lb_tree_search": True,
    "save_lp_basis_in_lb_tree_search": True,
    "linearization_level": 2,
    "add_lp_constraints_lazily": False,
    "cut_level": 0,
    "catch_sigint_signal": False,
}
"""CP-SAT always branches at the node with the weakest bound, on the whole LP. Cuts cost it more than they gain."""
_INFEASIBLE = (result_pb2.TERMINATION_REASON_INFEASIBLE, result_pb2.TERMINATION_REASON_INFEASIBLE_OR_UNBOUNDED)


def solve_lp(
    program: Program,
    stop: StopToken,
    *,
    method: Method = "primal",
    start: Basis | None = None,
    effort: float = math.inf,
) -> Solution:
    """The optimum, ignoring `integer`. An infeasible program has objective and bound minus infinity.

    With an `effort`, GLOP gives up after that many of its deterministic seconds, and nothing is found.
    """
    # A call costs more for each variable than most warm solves do, so those held at 0 are not sent.
    sent = (program.lower != 0) | (program.upper != 0)
    if start is not None:
        sent[: len(start.variables)] |= start.variables == Basis.BASIC
    if sent.all() or not sent.any():
        return _solve_lp(program, stop, method, start, effort)
    start = start and replace(start, variables=start.variables[sent[: len(start.variables)]])
    return _solve_lp(program.only(sent), stop, method, start, effort).among(sent)


def _solve_lp(program: Program, stop: StopToken, method: Method, start: Basis | None, effort: float) -> Solution:
    model = _model(program, integral=False)
    for attempt in (method, "second opinion"):
        solver_type, algorithm = _METHODS[attempt]
        settings = parameters.SolveParametersProto(lp_algorithm=algorithm)
        extras = model_parameters_pb2.ModelSolveParametersProto()
        if solver_type == parameters.SOLVER_TYPE_GLOP:
            # Presolve costs more than it saves on these programs, and would void the starting basis.
            settings.presolve = parameters.EMPHASIS_OFF
            settings.glop.primal_feasibility_tolerance = settings.glop.dual_feasibility_tolerance = (
                tolerances.FEASIBILITY
            )
            settings.glop.max_deterministic_time = effort
            if start is not None:
                _set_basis(extras.initial_basis, start, program)
        else:
            settings.highs.double_options["primal_feasibility_tolerance"] = tolerances.FEASIBILITY
            settings.highs.double_options["dual_feasibility_tolerance"] = tolerances.FEASIBILITY
            # By default HiGHS drops coefficients under 1e-9, and may then call a feasible program infeasible.
            settings.highs.double_options["small_matrix_value"] = tolerances.ROUNDING
        answer = _run(model, solver_type, settings, extras, stop, math.inf)
        reason = answer.termination.reason
        if reason == result_pb2.TERMINATION_REASON_OPTIMAL:
            return _lp_solution(answer.solutions[0], program)
        stop.check()
        if effort < math.inf:
            return _no_solution(math.inf)
        if reason in _INFEASIBLE and attempt == "second opinion":
            return _no_solution(-math.inf)
    raise NumericalTrouble("neither GLOP nor HiGHS could solve a linear program")


def solve_milp(
    program: Program,
    stop: StopToken,
    *,
    seconds: float = math.inf,
    within: float = 0.0,
    hint: Floats | None = None,
    engine: Engine = "scip",
) -> Solution:
    """The best solution found in `seconds`, or one `within` this much of the optimum, with its bound.

    With none found the objective is minus infinity; so is the bound if there is none to find.
    """
    model = _model(program, integral=True)
    extras = model_parameters_pb2.ModelSolveParametersProto()
    if hint is not None:
        packed.extend(extras.solution_hints.add().variable_values, ids=np.arange(len(hint)), values=hint)
    for name in dict.fromkeys((engine, "scip", "highs")):
        settings = parameters.SolveParametersProto(
            absolute_gap_tolerance=within, relative_gap_tolerance=0, cp_sat=_BEST_BOUND_FIRST
        )
        settings.gscip.real_params["numerics/feastol"] = tolerances.FEASIBILITY
        settings.highs.double_options["mip_feasibility_tolerance"] = tolerances.FEASIBILITY
        answer = _run(model, _ENGINES[name], settings, extras, stop, seconds)
        reason, bound = answer.termination.reason, answer.termination.objective_bounds.dual_bound
        if reason in (result_pb2.TERMINATION_REASON_OPTIMAL, result_pb2.TERMINATION_REASON_FEASIBLE):
            values = program.rounded(packed.floats(answer.solutions[0].primal_solution.variable_values))
            objective = float(program.objective @ values)
            return Solution(values=values, objective_value=objective, bound=max(bound, objective), duals=np.zeros(0))
        stop.check()
        if reason in _INFEASIBLE:
            return _no_solution(-math.inf)
        if reason == result_pb2.TERMINATION_REASON_NO_SOLUTION_FOUND:
            return _no_solution(bound)
    raise NumericalTrouble("neither SCIP nor HiGHS could solve an integer program")


def solve_lp_or_milp(program: Program, stop: StopToken, *, within: float, seconds: float = math.inf) -> Solution:
    """For a small integer program whose LP is often whole. Starting an integer solver costs ten such LPs."""
    relaxed = solve_lp(program, stop, method="dual")
    if relaxed.found and program.most_fractional(relaxed.values) is None:
        return replace(relaxed, values=program.rounded(relaxed.values))
    return solve_milp(program, stop, within=within, seconds=seconds)


def milp_then_polish(
    program: Program, stop: StopToken, *, within: float, hint: Floats | None = None
) -> Iterator[Solution]:
    """The best solution in the time left; then the same whole values with the rest solved as an LP, which
    removes the slack that a big M makes of a solver's tolerance."""
    found = solve_milp(program, stop, within=within, hint=hint, engine="highs")
    yield found.required()
    lower, upper = (np.where(program.integer, found.values, limit) for limit in (program.lower, program.upper))
    polished = solve_lp(replace(program, lower=lower, upper=upper), stop)
    if polished.found:
        # What the integer solution had over the polished one, if it is this little, was that slack.
        slack = found.bound - polished.objective_value < within + tolerances.BIG_M_SLACK
        yield replace(polished, bound=polished.objective_value if slack else found.bound)


def _run(model: Any, solver_type: Any, settings: Any, extras: Any, stop: StopToken, seconds: float) -> Any:
    stop.check()
    # The spare millisecond makes sure that a solver which ran out of time finds the deadline passed.
    settings.time_limit.FromMilliseconds(math.ceil(1000 * min(seconds, stop.seconds_left, _FOREVER)) + 1)
    # HiGHS ignores an interrupter, and SCIP's hook for one is broken in OR-Tools 9.15 (it only prints
    # errors). Both keep to their time limit; a cancelled job ends them by ending its process.
    interrupter = None if solver_type in (_ENGINES["scip"], _ENGINES["highs"]) else stop.interrupter
    setup, callbacks = parameters.SolverInitializerProto(), callback_pb2.CallbackRegistrationProto()
    try:
        return solver.solve(model, solver_type, setup, settings, extras, None, callbacks, None, interrupter)
    except Exception:  # noqa: BLE001  MathOpt raises for a solver's internal error; the caller tries another.
        return result_pb2.SolveResultProto()


def _model(program: Program, *, integral: bool) -> Any:
    model = model_pb2.ModelProto()
    matrix, integers = program.matrix, program.integer & integral
    rows, variables = (np.arange(size) for size in matrix.shape)
    packed.extend(
        model.variables, ids=variables, lower_bounds=program.lower, upper_bounds=program.upper, integers=integers
    )
    model.objective.maximize = True
    packed.extend(model.objective.linear_coefficients, ids=variables, values=program.objective)
    packed.extend(model.linear_constraints, ids=rows, lower_bounds=program.row_lower, upper_bounds=program.row_upper)
    row_ids = rows.repeat(np.diff(matrix.indptr))
    packed.extend(model.linear_constraint_matrix, row_ids=row_ids, column_ids=matrix.indices, coefficients=matrix.data)
    return model


def _set_basis(message: Any, start: Basis, program: Program) -> None:
    for vector, known, lower, upper, appended in (
        (message.variable_status, start.variables, program.lower, program.upper, False),
        (message.constraint_status, start.rows, program.row_lower, program.row_upper, True),
    ):
        status = np.zeros(len(lower), np.int64)
        status[: len(known)] = known
        basic = status == Basis.BASIC
        basic[len(known) :] = appended
        at_upper = np.isfinite(upper) & ((status == solution_pb2.BASIS_STATUS_AT_UPPER_BOUND) | np.isinf(lower))
        status = np.where(np.isfinite(lower), solution_pb2.BASIS_STATUS_AT_LOWER_BOUND, solution_pb2.BASIS_STATUS_FREE)
        status[at_upper] = solution_pb2.BASIS_STATUS_AT_UPPER_BOUND
        status[lower == upper] = solution_pb2.BASIS_STATUS_FIXED_VALUE
        status[basic] = solution_pb2.BASIS_STATUS_BASIC
        packed.extend(vector, ids=np.arange(len(status)), values=status)


def _lp_solution(solution: Any, program: Program) -> Solution:
    values = np.clip(packed.floats(solution.primal_solution.variable_values), program.lower, program.upper)
    duals = packed.floats(solution.dual_solution.dual_values)
    basis = None
    if solution.HasField("basis"):
        basis = Basis(
            packed.statuses(solution.basis.variable_status), packed.statuses(solution.basis.constraint_status)
        )
    objective = float(program.objective @ values)
    return Solution(values=values, objective_value=objective, bound=program.bound_from(duals), duals=duals, basis=basis)


def _no_solution(bound: float) -> Solution:
    return Solution(values=np.zeros(0), objective_value=-math.inf, bound=bound, duals=np.zeros(0))
