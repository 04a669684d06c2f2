"""The API's answers and a passenger, for editors and type checkers. At run time they are plain dictionaries.

Only the names in `__all__` are public. `app.schemas` says what each key means.
"""

from typing import Any, Generic, Literal, NotRequired, TypedDict, TypeVar, final

__all__ = [
    "Certificate",
    "Deployment",
    "Event",
    "Job",
    "NamedDeployment",
    "Outline",
    "Passenger",
    "PassengerAssignment",
    "Progress",
    "Result",
    "Simulation",
]

DeploymentT = TypeVar("DeploymentT")
StrategyT = TypeVar("StrategyT")
KindT = TypeVar("KindT")

Kind = Literal["screening", "schedules", "targets", "externalities", "staffing", "allocation", "matrix"]

# Deployments. They are final, so that `"posts" in deployment` narrows.


class Category(TypedDict):
    """The people of one risk level who are bound for one target."""

    target: str
    risk_level: str


class Assignment(Category):
    """How many of a category each team screens."""

    teams: dict[str, int]


class WindowDeployment(TypedDict):
    """One window of a draw."""

    id: str
    assignments: list[Assignment]


class _Drawn(TypedDict):
    """What every deployment has."""

    job_id: NotRequired[str]
    """Only in a named deployment: the job that it was drawn from."""


@final
class ScreeningDeployment(_Drawn):
    """A draw of a screening strategy."""

    windows: list[WindowDeployment]


@final
class Roster(_Drawn):
    """A draw: the schedules that each type of resource takes."""

    assignments: dict[str, list[str]]


@final
class Posts(_Drawn):
    """A draw: where the units stand."""

    posts: list[str]


@final
class Allocation(_Drawn):
    """A draw: the cells that are not 0."""

    cells: list[list[Any]]
    """`[asset, object, amount]`."""


@final
class Action(_Drawn):
    """A draw of a matrix strategy."""

    action: str


Deployment = ScreeningDeployment | Roster | Posts | Allocation | Action

# Strategies.


class MixItem(TypedDict, Generic[DeploymentT]):
    """A deployment, and how often it is played."""

    probability: float
    deployment: DeploymentT


class Page(TypedDict, Generic[DeploymentT]):
    """A part of a mix. `next` is the path of the following one."""

    total: int
    items: list[MixItem[DeploymentT]]
    next: str | None


class CategoryStrategy(Category):
    """A category's chance of each team, and of being caught with each method."""

    arrivals: int
    teams: dict[str, float]
    detection: dict[str, float]


class ResourceUse(TypedDict):
    """A resource's expected load in one window, and what one more place is worth."""

    id: str
    capacity: int
    planned_capacity: NotRequired[int]
    load: float
    queue: float
    price: float


class WindowStrategy(TypedDict):
    """One window of a screening strategy."""

    id: str
    categories: list[CategoryStrategy]
    resources: list[ResourceUse]


class ScreeningStrategy(TypedDict):
    """The chances and loads of every window."""

    windows: list[WindowStrategy]


class TargetsStrategy(TypedDict):
    """The chance that each target is covered."""

    coverage: dict[str, float]


class MixStrategy(TypedDict):
    """A mix of the defender's actions."""

    mix: Page[Action]


class CoverageStrategy(TargetsStrategy, Generic[DeploymentT]):
    """Coverage, and a mix that gives it."""

    mix: Page[DeploymentT]


class AllocationStrategy(TargetsStrategy):
    """Coverage, and a mix of allocations that gives it."""

    mix: Page[Allocation]
    bihierarchy: bool


class UnitLottery(TypedDict):
    """One unit's chances of its schedules, drawn independently of the others'."""

    resource: str
    schedules: dict[str, float]


class StaffingStrategy(TargetsStrategy):
    """What to buy, and how to deploy it: by a mix or by lotteries."""

    purchase: dict[str, int]
    mix: Page[Roster] | None
    lotteries: NotRequired[list[UnitLottery] | None]


# Results.


class Attack(TypedDict):
    """One attacker type's best response."""

    attacker_type: NotRequired[str]
    target: NotRequired[str]
    window: NotRequired[str]
    method: NotRequired[str]
    action: NotRequired[str]
    defender_utility: float
    attacker_utility: float


class Coverable(TypedDict):
    """The figures for the targets that something can protect."""

    value: float
    bound: float
    gap: float


class Comparison(TypedDict):
    """What a simpler way of planning would be worth."""

    name: Literal["per_risk_level", "uniform", "at_random", "fixed"]
    value: float | None
    coverable: NotRequired[float]
    found: NotRequired[float]


class ResultOf(TypedDict, Generic[KindT, StrategyT, DeploymentT]):
    """An audited strategy, its value and its bound."""

    kind: KindT
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: Literal["certificate", "search"]
    coverable: Coverable | None
    comparisons: NotRequired[list[Comparison]]
    estimated: bool
    attacks: list[Attack]
    strategy: StrategyT
    deployments: list[DeploymentT]
    warnings: list[str]
    seconds: float


Result = (
    ResultOf[Literal["screening"], ScreeningStrategy, ScreeningDeployment]
    | ResultOf[Literal["schedules"], CoverageStrategy[Roster], Roster]
    | ResultOf[Literal["targets"], TargetsStrategy, Posts]
    | ResultOf[Literal["externalities"], CoverageStrategy[Posts], Posts]
    | ResultOf[Literal["staffing"], StaffingStrategy, Roster]
    | ResultOf[Literal["allocation"], AllocationStrategy, Allocation]
    | ResultOf[Literal["matrix"], MixStrategy, Action]
)

# Jobs.


class Fault(TypedDict):
    """One thing that is wrong with a request."""

    pointer: str
    detail: str
    parameter: NotRequired[str]
    row: NotRequired[int]
    column: NotRequired[str]


class Shortfall(TypedDict):
    """Capacity that is missing."""

    window: str
    resource: str
    extra_capacity: int


class ProblemDetails(TypedDict):
    """A refusal or a failure (RFC 9457)."""

    type: str
    title: str
    status: int
    detail: str
    code: str
    errors: NotRequired[list[Fault]]
    targets: NotRequired[list[str]]
    job_id: NotRequired[str]
    shortfalls: NotRequired[list[Shortfall]]


class Progress(TypedDict):
    """How far a solve has come."""

    stage: str
    value: float | None
    bound: float | None


class About(TypedDict):
    """A request's text for people."""

    title: NotRequired[str]
    notes: NotRequired[list[str]]


class _Job(TypedDict):
    """What every job has."""

    id: str
    kind: Kind
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    created_at: str
    started_at: str | None
    finished_at: str | None
    expires_at: str | None
    revises: str | None
    revised_by: str | None
    what_if: bool
    about: About | None
    progress: Progress
    warnings: list[str]
    error: ProblemDetails | None


class SolvedJob(_Job):
    """A job with a result."""

    result: Result


class UnsolvedJob(_Job):
    """A job with no result, or none yet."""

    result: None


Job = SolvedJob | UnsolvedJob


class Outline(TypedDict):
    """The ids that a lane or a cron job needs."""

    windows: list[str]
    risk_levels: list[str]
    targets: list[str]
    window_minutes: float | None
    first_revised_at: str | None


class OutlinedJob(UnsolvedJob):
    """The job in force, with its game's ids in place of its result."""

    outline: Outline


# The record.


class NamedDeployment(TypedDict):
    """One named draw, without its deployment."""

    name: str
    window: str | None
    created_at: str | None
    job_id: str


class Event(TypedDict):
    """What was done with a job."""

    at: str
    event: Literal["submitted", "drawn", "named", "replaced", "read", "assigned", "what_if", "revised", "cancelled"]
    key: str | None
    name: str | None
    count: int


# Lanes.


class Passenger(TypedDict):
    """One person at the checkpoint."""

    id: str
    window: str
    target: str
    risk_level: str


class PassengerAssignment(TypedDict):
    """One person's team."""

    id: str
    team: str
    forecast: bool


class WaitMinutes(TypedDict):
    """The waits of all who use a resource."""

    median: float | None
    p95: float | None
    max: float | None


class WindowWait(TypedDict):
    """The wait of those who reach a resource in one window."""

    id: str
    p95: float | None


class ResourceWaits(TypedDict):
    """The line at one resource."""

    id: str
    wait_minutes: WaitMinutes
    windows: list[WindowWait]


class Simulation(TypedDict):
    """How long people would wait under a screening strategy."""

    resources: list[ResourceWaits]


# Certificates.


class AttackChance(TypedDict):
    """One attack of the attacker's mixed strategy."""

    probability: float
    target: NotRequired[str]
    window: NotRequired[str]
    risk_level: NotRequired[str]
    method: NotRequired[str]
    attacker_type: NotRequired[str]
    action: NotRequired[str]


class Price(TypedDict):
    """The multiplier of one constraint."""

    price: float
    window: NotRequired[str]
    resource: NotRequired[str]
    target: NotRequired[str]


class PartCategory(Category):
    """A category's chances of each team within one part."""

    teams: dict[str, float]


class WindowPart(TypedDict):
    """A part of a window's strategy whose team totals are whole."""

    window: str
    probability: float
    categories: list[PartCategory]


class Stint(TypedDict):
    """A unit on a schedule, for a part of a mix that is laid on [0, 1)."""

    resource: str
    schedule: str
    start: float
    end: float


class Certificate(TypedDict):
    """All that `watchbill verify` needs to check a result."""

    request: dict[str, Any]
    result: Result
    bound: float | None
    attack: list[AttackChance] | None
    prices: list[Price] | None
    floor_prices: NotRequired[list[Price]]
    parts: NotRequired[list[WindowPart]]
    stints: NotRequired[list[Stint]]
    digest: str
