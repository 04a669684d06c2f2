"""Linear and integer programs. Nothing outside this package imports OR-Tools."""

from workers.solvers.linear.backend import milp_then_polish, solve_lp, solve_milp
from workers.solvers.linear.brake import Brake, Stopped
from workers.solvers.linear.program import Basis, Builder, NumericalTrouble, Program, Solution

__all__ = [
    "Basis",
    "Brake",
    "Builder",
    "NumericalTrouble",
    "Program",
    "Solution",
    "Stopped",
    "milp_then_polish",
    "solve_lp",
    "solve_milp",
]
