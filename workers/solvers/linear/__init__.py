"""Linear and integer programs. Nothing outside this package imports OR-Tools."""

from workers.solvers.linear.backend import milp_then_polish, solve_lp, solve_lp_or_milp, solve_milp
from workers.solvers.linear.diving import dive
from workers.solvers.linear.first_order import approximations
from workers.solvers.linear.flow import transport
from workers.solvers.linear.program import Basis, Builder, NumericalTrouble, Program, Solution
from workers.solvers.linear.sifting import solve_by_sifting
from workers.solvers.linear.stop import Stopped, StopToken

__all__ = [
    "Basis",
    "Builder",
    "NumericalTrouble",
    "Program",
    "Solution",
    "StopToken",
    "Stopped",
    "approximations",
    "dive",
    "milp_then_polish",
    "solve_by_sifting",
    "solve_lp",
    "solve_lp_or_milp",
    "solve_milp",
    "transport",
]
