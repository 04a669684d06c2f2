"""The table of the kinds of game, with all that differs between them. Nothing else may branch on a kind.

This package must not import the workers, so their functions and classes are named in strings.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from app.base import Json
from app.games import objections as unless
from app.games import results
from app.games.algorithms import Algorithm
from app.games.allocation import AllocationGame
from app.games.base import BaseGame
from app.games.externalities import ExternalitiesGame
from app.games.matrix import MatrixGame
from app.games.schedules import SchedulesGame
from app.games.screening import ScreeningGame
from app.games.staffing import StaffingGame
from app.games.targets import TargetsGame
from app.games.tours import ToursGame
from app.plans.draw.choices import ActionPlan, AllocationPlan
from app.plans.draw.plan import Plan
from app.plans.draw.posts import CombPlan, PostsPlan
from app.plans.draw.rosters import LotteryPlan, RosterPlan
from app.plans.draw.screenings import ScreeningPlan
from app.plans.draw.tours import TourPlan
from app.plans.evaluation import practice
from app.plans.lane.lane import Lane
from app.plans.revisions.reviser import OPTIONS_ONLY, Reviser
from app.plans.revisions.schedules import SCHEDULES
from app.plans.revisions.screening import SCREENING
from app.plans.sensitivity import reading, zero_sum
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.screening import of_screening
from app.report import coverage, spreadsheet
from app.report.matrix import matrix_content
from app.report.parts import ReportContent
from app.report.screening import screening_content
from app.report.staffing import staffing_content
from app.report.tours import tour_rows


@dataclass(frozen=True, kw_only=True)
class Kind:
    """Everything that is specific to one kind of game. No field has a default, so that none can be forgotten."""

    game: type[BaseGame]
    result: type[results.BaseResult]
    algorithms: Mapping[str, Algorithm]
    """The algorithms, by name. The first is `auto`."""
    adapter: str
    """`module:name` of the `GameAdapter` that translates between the request and the solvers."""
    verifier: str
    """`module:name` of the function that reads a certificate's strategy and audits it."""
    bound: str | None
    """`module:name` of the formula that turns an attack and prices into a bound. None where there is none."""
    plans: Mapping[str, type[Plan]]
    """The classes in which the kind's strategies are stored, by their names in the stored format."""
    content: Callable[[Any, Json, Json | None], ReportContent]
    """Builds the report's content from the game, the result and a deployment."""
    sheet: Callable[[Any, Json], Iterator[list[Any]]]
    """Takes the game and a deployment, and yields the CSV rows, starting with the headings."""
    lane: Callable[[Any, Json], Lane] | None
    """Builds a `Lane` from the game and the result. It is None for kinds that have no passengers."""
    reviser: Reviser
    """The changes that its revisions take, and how they are made."""
    scorer: practice.Scorer | None
    """Evaluates a strategy that a caller sends. It is None if neither teams nor coverage can describe one."""
    comparisons: Mapping[str, str]
    """For `options.compare`: `module:name` of each simpler way of planning, by its name in the result."""
    exposure: Callable[[Any, Json, Any], Exposure] | None
    """Reduces the game, its result and its plan to what the value depends on. It is None if there are no payoffs."""
    zero_sum: Callable[[Any], BaseGame] | None
    """Returns the game without the attacker's own payoffs. It is None if he cannot have any."""


_UNPUBLISHED = (unless.has_queue, unless.has_spare_share, unless.has_fixed)
"""The objections that apply to every published screening algorithm."""
_NOT_IN_PAPERS = (unless.has_min_coverage, unless.has_attacker_error)
"""The objections that apply to every published algorithm for guarded targets."""


def _placings(units: str) -> dict[str, str]:
    return {way: f"workers.comparisons.units:{units}.{way}" for way in ("at_random", "fixed")}


KINDS = {
    "screening": Kind(
        game=ScreeningGame,
        result=results.ScreeningResult,
        algorithms={
            "auto": Algorithm("screening.auto", can_leave_spare=True),
            "rand": Algorithm("screening.baselines.rand", (*_UNPUBLISHED, unless.has_rules, unless.has_policy)),
            "mga": Algorithm("screening.baselines.mga", (*_UNPUBLISHED, unless.has_rules)),
            "fra": Algorithm("screening.baselines.fra", (*_UNPUBLISHED, unless.has_rules, unless.too_large_to_resolve)),
            "column_generation": Algorithm("screening.baselines.column_generation", _UNPUBLISHED),
        },
        adapter="workers.kinds.screening:ScreeningAdapter",
        verifier="workers.verify.screening:check_screening",
        bound="workers.audit.bounds:screening_bound",
        plans={"screening": ScreeningPlan},
        content=screening_content,
        sheet=spreadsheet.screening_rows,
        lane=Lane.of,
        reviser=SCREENING,
        scorer=practice.SCREENING,
        comparisons={way: f"workers.comparisons.policies:{way}" for way in ("per_risk_level", "uniform")},
        exposure=of_screening,
        zero_sum=None,
    ),
    "schedules": Kind(
        game=SchedulesGame,
        result=results.SchedulesResult,
        algorithms={
            "auto": Algorithm("coverage.auto"),
            "rand": Algorithm("coverage.baselines.rand", (unless.is_general_sum, unless.has_min_coverage)),
            "column_generation": Algorithm("coverage.baselines.column_generation", _NOT_IN_PAPERS),
            "eraser_c": Algorithm("coverage.baselines.eraser_c", _NOT_IN_PAPERS),
        },
        adapter="workers.kinds.schedules:SchedulesAdapter",
        verifier="workers.verify.mixes:check_schedules",
        bound="workers.audit.bounds:schedules_bound",
        plans={"roster": RosterPlan},
        content=coverage.schedules_content,
        sheet=spreadsheet.roster_rows,
        lane=None,
        reviser=SCHEDULES,
        scorer=practice.SCHEDULES,
        comparisons=_placings("ON_TOURS"),
        exposure=reading.of_guarded,
        zero_sum=zero_sum.guarded,
    ),
    "tours": Kind(
        game=ToursGame,
        result=results.ToursResult,
        algorithms={"auto": Algorithm("coverage.tours")},
        adapter="workers.kinds.tours:ToursAdapter",
        verifier="workers.verify.mixes:check_tours",
        bound="workers.audit.bounds:tours_bound",
        plans={"tours": TourPlan},
        content=coverage.tours_content,
        sheet=tour_rows,
        lane=None,
        reviser=OPTIONS_ONLY,
        scorer=None,
        comparisons={},
        exposure=reading.of_tours,
        zero_sum=None,
    ),
    "targets": Kind(
        game=TargetsGame,
        result=results.TargetsResult,
        algorithms={
            "auto": Algorithm("targets.auto"),
            "origami": Algorithm("targets.origami", (*_NOT_IN_PAPERS, unless.has_unordered_payoffs)),
            "origami_milp": Algorithm("targets.origami_milp", (*_NOT_IN_PAPERS, unless.has_unordered_payoffs)),
            "eraser": Algorithm("targets.eraser", _NOT_IN_PAPERS),
        },
        adapter="workers.kinds.targets:TargetsAdapter",
        verifier="workers.verify.mixes:check_targets",
        bound="workers.audit.bounds:targets_bound",
        plans={"comb": CombPlan},
        content=coverage.targets_content,
        sheet=spreadsheet.post_rows,
        lane=None,
        reviser=OPTIONS_ONLY,
        scorer=practice.TARGETS,
        comparisons=_placings("ON_TARGETS"),
        exposure=reading.of_guarded,
        zero_sum=zero_sum.guarded,
    ),
    "externalities": Kind(
        game=ExternalitiesGame,
        result=results.ExternalitiesResult,
        algorithms={
            "auto": Algorithm("coverage.auto"),
            "claspe": Algorithm("coverage.baselines.claspe", (*_NOT_IN_PAPERS, unless.is_partial)),
        },
        adapter="workers.kinds.externalities:ExternalitiesAdapter",
        verifier="workers.verify.mixes:check_externalities",
        bound="workers.audit.bounds:externalities_bound",
        plans={"posts": PostsPlan},
        content=coverage.externalities_content,
        sheet=spreadsheet.post_rows,
        lane=None,
        reviser=OPTIONS_ONLY,
        scorer=practice.EXTERNALITIES,
        comparisons=_placings("ON_POSTS"),
        exposure=reading.of_guarded,
        zero_sum=zero_sum.guarded,
    ),
    "staffing": Kind(
        game=StaffingGame,
        result=results.StaffingResult,
        algorithms={"auto": Algorithm("staffing.auto"), "greedy": Algorithm("staffing.greedy")},
        adapter="workers.kinds.staffing:StaffingAdapter",
        verifier="workers.verify.mixes:check_staffing",
        bound=None,
        plans={"roster": RosterPlan, "lotteries": LotteryPlan},
        content=staffing_content,
        sheet=spreadsheet.roster_rows,
        lane=None,
        reviser=OPTIONS_ONLY,
        scorer=None,
        comparisons={},
        exposure=None,
        zero_sum=None,
    ),
    "allocation": Kind(
        game=AllocationGame,
        result=results.AllocationResult,
        algorithms={
            "auto": Algorithm("allocation.auto"),
            "rand": Algorithm("allocation.rand", (unless.lacks_partition,)),
            "column_generation": Algorithm("allocation.column_generation"),
        },
        adapter="workers.kinds.allocation:AllocationAdapter",
        verifier="workers.verify.mixes:check_allocation",
        bound=None,
        plans={"allocation": AllocationPlan},
        content=coverage.allocation_content,
        sheet=spreadsheet.cell_rows,
        lane=None,
        reviser=OPTIONS_ONLY,
        scorer=practice.ALLOCATION,
        comparisons={},
        exposure=reading.of_allocation,
        zero_sum=None,
    ),
    "matrix": Kind(
        game=MatrixGame,
        result=results.MatrixResult,
        algorithms={"auto": Algorithm("matrix.auto"), "dobss": Algorithm("matrix.dobss")},
        adapter="workers.kinds.matrix:MatrixAdapter",
        verifier="workers.verify.mixes:check_matrix",
        bound="workers.audit.bounds:matrix_bound",
        plans={"action": ActionPlan},
        content=matrix_content,
        sheet=spreadsheet.action_rows,
        lane=None,
        reviser=OPTIONS_ONLY,
        scorer=None,
        comparisons={},
        exposure=reading.of_matrix,
        zero_sum=zero_sum.matrix,
    ),
}
