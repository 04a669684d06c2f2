"""The API's answers and passengers, for type checkers. At run time they are plain dictionaries.

Only the names in `__all__` are public. `make openapi` generates this file: do not edit it.
"""

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict, final

Title: TypeAlias = str


Note: TypeAlias = str


Notes: TypeAlias = list[Note]


@final
class Action(TypedDict):
    """One draw of a matrix strategy."""

    job_id: NotRequired[str | None]
    action: str


class ActionMixItem(TypedDict):
    """An action with its probability."""

    probability: float
    deployment: Action


Cell: TypeAlias = tuple[str, str, int]


@final
class Allocation(TypedDict):
    """One draw of an allocation strategy."""

    job_id: NotRequired[str | None]
    cells: list[Cell]


class AllocationAttack(TypedDict):
    """One attacker type's best target."""

    defender_utility: float
    attacker_utility: float
    target: str
    attacker_type: NotRequired[str | None]


class AllocationMixItem(TypedDict):
    """An allocation with its probability."""

    probability: float
    deployment: Allocation


class Answer(TypedDict):
    """One way to answer a question about a flight table: send the table again with this option added."""

    text: str
    option: str
    value: str | None
    prefix: NotRequired[str | None]


class Assignment(TypedDict):
    """One category's people, by team."""

    target: str
    risk_level: str
    teams: dict[str, int]


class Attack(TypedDict):
    """A best response, in any kind of game."""

    defender_utility: float
    attacker_utility: float
    attacker_type: NotRequired[str | None]
    target: NotRequired[str | None]
    window: NotRequired[str | None]
    method: NotRequired[str | None]
    action: NotRequired[str | None]


class AttackChance(TypedDict):
    """One choice in the attacker's mixed strategy."""

    probability: float
    target: NotRequired[str | None]
    window: NotRequired[str | None]
    risk_level: NotRequired[str | None]
    method: NotRequired[str | None]
    attacker_type: NotRequired[str | None]
    action: NotRequired[str | None]


class BareLeg(TypedDict):
    """A flight that has lost its marshal, or that is required and has none."""

    flight: str
    date: str
    origin: str
    destination: str
    departure: str
    arrival: str
    unknown_zones: NotRequired[list[str] | None]
    required: bool


class CategoryStrategy(TypedDict):
    """How one category is screened, on average."""

    target: str
    risk_level: str
    arrivals: int
    teams: dict[str, float]
    detection: dict[str, float]


AttackMethod: TypeAlias = str


class Coverable(TypedDict):
    """The figures for the targets that something can protect."""

    value: float
    bound: float
    gap: float


class DateRange(TypedDict):
    """A run of consecutive dates."""

    first: str
    last: str


class DutyEnd(TypedDict):
    """A marshal whose duty ends away from his base, because he is absent or no flights bring him home."""

    marshal: str
    airport: str


MaxDutyMinutes: TypeAlias = int


class DutyRules(TypedDict):
    """What makes a legal duty, and the rest between two. A tour ends at its first landing back at its base."""

    max_legs: NotRequired[int]
    min_ground_minutes: NotRequired[int]
    max_ground_minutes: NotRequired[int]
    max_duty_minutes: NotRequired[MaxDutyMinutes | None]
    min_rest_minutes: NotRequired[int]


class ErrorCase(TypedDict):
    """The worst that can happen to the plan if each of the attacker's expected payoffs may be off by some error."""

    share: float
    attacker_error: float | None
    value: float


class Event(TypedDict):
    """What was done with a job. Those that agree in `event`, `key` and `name` are counted together by the hour."""

    at: str
    event: Literal["submitted", "drawn", "named", "replaced", "read", "assigned", "what_if", "revised", "cancelled"]
    key: str | None
    name: str | None
    count: int


class Fault(TypedDict):
    """One thing that is wrong with a request."""

    pointer: str
    detail: str
    parameter: NotRequired[str | None]
    row: NotRequired[int | None]
    column: NotRequired[str | None]
    question: NotRequired[str | None]
    answers: NotRequired[list[Answer] | None]


class FlightMoved(TypedDict):
    """The people of one flight who go to other teams."""

    flight: str
    date: str
    moved: int


class Headroom(TypedDict):
    """Capacity that is held back, because people come at random and more may come than were forecast."""

    surge: NotRequired[float]
    confidence: NotRequired[float]
    required: NotRequired[bool]


Capacity: TypeAlias = float


Rate: TypeAlias = float


RiskLevel: TypeAlias = float


class InventedFigures(TypedDict):
    """
    The figures that a checkpoint was begun with, which were made up. Warnings say which of them it still has.

    An entry whose id has gone is looked for by its values. Remove an entry if its figures are really yours.
    """

    capacities: NotRequired[dict[str, list[Capacity]]]
    rates: NotRequired[dict[str, list[Rate]]]
    risk_levels: NotRequired[dict[str, list[RiskLevel]]]


class ListedFlight(TypedDict):
    """A checkpoint's departure as the changes leave it."""

    flight: str
    date: str
    scheduled_departure: str
    departure: str
    cancelled: bool
    left: bool
    passengers: int
    terminal: str


class ListedLeg(TypedDict):
    """A marshal site's flight as the changes leave it. Each time has the offset of its airport."""

    flight: str
    date: str
    scheduled_departure: str
    departure: str
    cancelled: bool
    left: bool
    origin: str
    destination: str
    arrival: str
    origin_timezone: str | None
    destination_timezone: str | None
    required: bool
    reachable: bool
    reachable_from_base: bool


class Marshal(TypedDict):
    """One person."""

    id: str
    base: str
    days_off: NotRequired[str | list[str]]


MarshalSiteChange = TypedDict(
    "MarshalSiteChange",
    {
        "id": str,
        "at": str,
        "key": str | None,
        "by": NotRequired[str | None],
        "note": NotRequired[str | None],
        "from": NotRequired[str | None],
        "until": NotRequired[str | None],
        "flight": NotRequired[str | None],
        "date": NotRequired[str | None],
        "added": NotRequired[bool | None],
        "departure": NotRequired[str | None],
        "cancelled": NotRequired[bool | None],
        "seats": NotRequired[int | None],
        "loss": NotRequired[float | None],
        "begun": NotRequired[bool | None],
        "batch": NotRequired[str | None],
        "withdrawn_at": NotRequired[str | None],
        "withdrawn_by": NotRequired[str | None],
        "withdrawn_by_name": NotRequired[str | None],
        "as_of": str,
        "marshal": NotRequired[str | None],
        "absent": NotRequired[bool | None],
        "at_base": NotRequired[str | None],
        "origin": NotRequired[str | None],
        "destination": NotRequired[str | None],
        "arrival": NotRequired[str | None],
        "never_left": NotRequired[bool | None],
        "min_coverage": NotRequired[int | None],
        "local_departure": NotRequired[str | None],
        "local_arrival": NotRequired[str | None],
        "bases": NotRequired[list[str] | None],
    },
)


class MatrixAttack(TypedDict):
    """One attacker type's best action."""

    defender_utility: float
    attacker_utility: float
    attacker_type: str
    action: str


class Maximin(TypedDict):
    """The plan that assumes nothing about the attacker. It is that of the same game without his payoffs."""

    value: float
    bound: float
    proven: bool


class NamedDeployment(TypedDict):
    """One named draw, without its deployment. A name that was replaced is listed once for each."""

    name: str
    window: str | None
    created_at: str | None
    job_id: str


Date: TypeAlias = str


Correction: TypeAlias = int


class NamedPassenger(TypedDict):
    """A passenger whom the lane's own system has identified."""

    id: str
    flight: str
    risk_level: str
    date: NotRequired[Date | None]
    correction: NotRequired[Correction | None]


Count: TypeAlias = int


Total: TypeAlias = int


Id: TypeAlias = str


Ids: TypeAlias = list[Id]


Digest: TypeAlias = str


Row: TypeAlias = int


Rows: TypeAlias = list[Row]


Name: TypeAlias = str


Column: TypeAlias = str


class Notice(TypedDict):
    """A warning as data. It has only the fields that go with its code."""

    code: Literal[
        "probabilities_rescaled",
        "unused_attacker_types",
        "empty_risk_levels",
        "uncoverable_targets",
        "waiting_at_closed",
        "unscreened_teams",
        "headroom_takes_all",
        "headroom_reduced",
        "unordered_payoffs",
        "coverage_rounded",
        "search_ended_early",
        "prices_unknown",
        "no_pool",
        "favourable_ties",
        "gap_near_ties",
        "gap_tie_margin",
        "gap_fixed_queues",
        "gap_large_payoffs",
        "gap_precision",
        "gap_coverable",
        "no_comparisons",
        "comparison_left_out",
        "comparison_unproven",
        "no_sensitivity",
        "roster_kept",
        "tours_removed",
        "tours_forced_out",
        "forced_out_unproven",
        "units_away",
        "units_assumed_back",
        "floors_lifted_begun",
        "floors_lifted_missed",
        "same_time_at_all_bases",
        "outdated_bound",
        "outdated_ties",
        "queues_unproven",
        "queue_unused",
        "no_marks",
        "site_note",
        "open_ended_change",
        "next_day_missing",
        "few_flights",
        "past_dates",
        "day_repeated",
        "repeated_numbers",
        "still_cancelled",
        "already_left",
        "date_not_loaded",
        "overrules_shifts",
        "fewer_flights",
        "night_flights",
        "no_marshals",
        "bases_without_flights",
        "unreachable_flights",
        "nobody_free",
        "bare_flights",
        "stranded_marshals",
        "overtime",
        "marshals_moved",
        "not_stranded",
        "invented_checkpoint",
        "invented_rates",
        "invented_capacities",
        "invented_losses",
        "invented_seats",
        "invented_marshals",
        "left_out_not_flights",
        "left_out_not_marshals",
        "no_return_flights",
        "left_out_unreadable",
        "left_out_filtered",
        "left_out_other_terminal",
        "left_out_other_airport",
        "left_out_other_day",
        "left_out_arrivals",
        "left_out_cancelled",
        "left_out_cargo",
        "left_out_repeats",
        "left_out_codeshares",
        "encoding_guessed",
        "file_cut_short",
        "column_filled_down",
        "airport_assumed",
        "date_assumed",
        "times_converted",
        "timezone_unused",
        "actual_times_used",
        "next_day_legs",
        "connections_only",
        "one_clock_assumed",
        "zone_assumed",
        "flights_without_tours",
        "column_unread",
        "destination_assumed",
        "monday_first",
        "times_in_utc",
        "dates_in_utc",
        "offsets_ignored",
        "past_midnight",
        "possibly_cancelled",
        "possible_codeshares",
        "duplicate_flights",
        "unnumbered_flights",
        "tours_sampled",
    ]
    text: str
    count: NotRequired[Count | None]
    total: NotRequired[Total | None]
    ids: NotRequired[Ids | None]
    digest: NotRequired[Digest | None]
    rows: NotRequired[Rows | None]
    name: NotRequired[Name | None]
    column: NotRequired[Column | None]


class Outline(TypedDict):
    """The ids that a lane or a cron job needs. A list is empty in a kind of game that has no such thing."""

    windows: list[str]
    risk_levels: list[str]
    targets: list[str]
    window_minutes: float | None
    first_revised_at: NotRequired[str | None]


class PageActionMixItem(TypedDict):
    total: int
    items: list[ActionMixItem]
    next: str | None


class PageAllocationMixItem(TypedDict):
    total: int
    items: list[AllocationMixItem]
    next: str | None


class PartCategory(TypedDict):
    """How one category is screened in a part."""

    target: str
    risk_level: str
    teams: dict[str, float]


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


@final
class Posts(TypedDict):
    """One draw of a `targets` or `externalities` strategy."""

    job_id: NotRequired[str | None]
    posts: list[str]


class PostsMixItem(TypedDict):
    """A set of posts with its probability."""

    probability: float
    deployment: Posts


class Price(TypedDict):
    """The multiplier of one constraint."""

    price: float
    window: NotRequired[str | None]
    resource: NotRequired[str | None]
    target: NotRequired[str | None]


class Progress(TypedDict):
    """How far a job is."""

    stage: str
    value: float | None
    bound: float | None


class Queue(TypedDict):
    """The terms on which people may wait."""

    penalty: float
    must_clear: NotRequired[bool]
    waiting: NotRequired[dict[str, int] | None]
    avoid_closed: NotRequired[bool]


class RankedInput(TypedDict):
    """An input that it would pay to know better."""

    input: Literal["losses", "loss", "detection", "attacker_probability"]
    share: float
    target: NotRequired[str | None]
    attacker_type: NotRequired[str | None]
    resource: NotRequired[str | None]
    team: NotRequired[str | None]
    method: NotRequired[str | None]


ColumnItem: TypeAlias = str


WhereItem: TypeAlias = str


IgnoreItem: TypeAlias = str


Terminal: TypeAlias = str


Timezone: TypeAlias = str


AirportZoneItem: TypeAlias = str


Encoding: TypeAlias = str


Sheet1: TypeAlias = str


class Reading(TypedDict):
    """How the tables of one source are read, whichever date is wanted and whatever game is made of them."""

    column: NotRequired[list[ColumnItem]]
    where: NotRequired[list[WhereItem]]
    ignore: NotRequired[list[IgnoreItem]]
    terminal: NotRequired[Terminal | None]
    timezone: NotRequired[Timezone | None]
    airport_zone: NotRequired[list[AirportZoneItem]]
    date_order: NotRequired[Literal["dmy", "mdy"] | None]
    after_midnight: NotRequired[Literal["next_day", "same_day"] | None]
    clock_change: NotRequired[Literal["earlier", "later"] | None]
    encoding: NotRequired[Encoding | None]
    sheet: NotRequired[Sheet1 | None]
    keep_cancelled: NotRequired[bool]
    keep_codeshares: NotRequired[bool]
    keep_cargo: NotRequired[bool]
    keep_arrivals: NotRequired[bool]
    skip_bad_rows: NotRequired[bool]


class ResourceUse(TypedDict):
    """One resource in one window."""

    id: str
    capacity: int
    planned_capacity: NotRequired[int | None]
    load: float
    queue: NotRequired[float]
    price: NotRequired[float]


class Robustness(TypedDict):
    """How much a general-sum result depends on the attacker's payoffs being right."""

    attacker_error: float
    errors: list[ErrorCase]
    maximin: Maximin | None


@final
class Roster(TypedDict):
    """One draw of a `schedules` or `staffing` strategy."""

    job_id: NotRequired[str | None]
    assignments: dict[str, list[str]]


class RosterCounts(TypedDict):
    """The lengths of an impact's lists, which a what-if also gives."""

    moved: int
    bare: int
    required_bare: int
    stranded: int


class RosterLeg(TypedDict):
    """One leg of a flight."""

    flight: str
    date: str
    origin: str
    destination: str
    departure: str
    arrival: str
    unknown_zones: NotRequired[list[str] | None]


class RosterMixItem(TypedDict):
    """A roster with its probability."""

    probability: float
    deployment: Roster


class RosterOptions(TypedDict):
    """How a marshal site's days are solved."""

    time_limit: NotRequired[float]
    gap: NotRequired[float]


class RosterRow(TypedDict):
    """One marshal on one leg."""

    flight: str
    date: str
    origin: str
    destination: str
    departure: str
    arrival: str
    unknown_zones: NotRequired[list[str] | None]
    marshal: str
    base: str


@final
class RosterSheet(TypedDict):
    """The tours that begin on one day at a marshal site, or one base's or one marshal's part of them."""

    start: str
    end: str
    version: int
    job_id: str
    rows: list[RosterRow]
    stranded: list[DutyEnd]
    keys: NotRequired[list[str] | None]


class RosterShortfall(TypedDict):
    """A required flight that has no marshal."""

    flight: str
    date: str
    origin: str
    destination: str
    departure: str
    arrival: str
    unknown_zones: NotRequired[list[str] | None]
    bare: Literal[True]


RiskLevel1: TypeAlias = str


class ScannedPassenger(TypedDict):
    """A passenger whose boarding pass was scanned."""

    barcode: str
    id: NotRequired[Id | None]
    risk_level: NotRequired[RiskLevel1 | None]


class ScreeningAttack(TypedDict):
    """One risk level's best response."""

    defender_utility: float
    attacker_utility: float
    target: str
    attacker_type: str
    window: str
    method: str


SpareShare: TypeAlias = float


class ScreeningResource(TypedDict):
    """A check with a capacity."""

    id: str
    capacity: int
    detection: NotRequired[dict[str, float] | None]
    spare_share: NotRequired[SpareShare | None]


class SheetRow(TypedDict):
    """People of one flight and risk level who go through one team."""

    flight: str
    date: str
    risk_level: str
    team: str | None
    count: int


Shift = TypedDict(
    "Shift",
    {
        "days": NotRequired[str],
        "from": str,
        "until": str,
        "capacity": dict[str, int],
    },
)


class Shortfall(TypedDict):
    """Capacity that is missing."""

    window: str
    resource: str
    extra_capacity: int


class SiteAssignment(TypedDict):
    """One passenger's team."""

    id: str | None
    team: str | None
    forecast: bool
    flight: NotRequired[str | None]
    date: NotRequired[str | None]
    risk_level: NotRequired[str | None]
    held: NotRequired[str | None]
    error: NotRequired[str | None]


SiteChange = TypedDict(
    "SiteChange",
    {
        "id": str,
        "at": str,
        "key": str | None,
        "by": NotRequired[str | None],
        "note": NotRequired[str | None],
        "from": NotRequired[str | None],
        "until": NotRequired[str | None],
        "flight": NotRequired[str | None],
        "date": NotRequired[str | None],
        "added": NotRequired[bool | None],
        "departure": NotRequired[str | None],
        "cancelled": NotRequired[bool | None],
        "seats": NotRequired[int | None],
        "loss": NotRequired[float | None],
        "begun": NotRequired[bool | None],
        "batch": NotRequired[str | None],
        "withdrawn_at": NotRequired[str | None],
        "withdrawn_by": NotRequired[str | None],
        "withdrawn_by_name": NotRequired[str | None],
        "capacity": NotRequired[dict[str, int] | None],
        "risk_level": NotRequired[str | None],
        "teams": NotRequired[list[str] | None],
        "arrivals_factor": NotRequired[float | None],
        "waiting": NotRequired[dict[str, int] | None],
        "passengers": NotRequired[int | None],
        "terminal": NotRequired[str | None],
    },
)


Airport: TypeAlias = str


class SiteOptions(TypedDict):
    """How a site's days are solved."""

    time_limit: NotRequired[float]
    gap: NotRequired[float]
    spare_capacity: NotRequired[Literal["use", "leave"]]


Team1: TypeAlias = str


Mark: TypeAlias = str


Marks: TypeAlias = list[Mark]


class SiteRiskLevel(TypedDict):
    """People who are thought equally likely to be an attacker, and how a boarding pass shows it."""

    id: str
    attacker_probability: float
    teams: NotRequired[list[Team1] | None]
    share: float
    marks: NotRequired[Marks | None]


class SiteShortfall(TypedDict):
    """A window in which people wait at a `resource`, or in which those of a `risk_level` are held."""

    start: str
    end: str
    resource: NotRequired[str | None]
    waiting: NotRequired[int | None]
    wait_minutes: NotRequired[float | None]
    risk_level: NotRequired[str | None]
    held: NotRequired[int | None]


class SiteStatus(TypedDict):
    """A site, and whether it needs attention."""

    site: str
    kind: Literal["screening", "marshals"]
    timezone: str
    airport: str | None
    flights_until: str
    days_loaded: int
    unplanned_since: str | None
    failing: bool


class Span(TypedDict):
    """A span of time."""

    start: str
    end: str


class Spread(TypedDict):
    """What a plan is worth if it is kept as it is, and the attacker responds to the true inputs."""

    mean: float
    p05: float
    worst: float


class Stint(TypedDict):
    """A part of a mix that is laid on [0, 1). The deployment at a point has the stints that hold that point."""

    resource: str
    schedule: str
    start: float
    end: float


class StrandedMarshal(TypedDict):
    """A marshal who is on no roster until a change with `at_base` says that he is back."""

    marshal: str
    airport: str
    base: str
    since: str


class TargetAttack(TypedDict):
    """A best response that is a target."""

    defender_utility: float
    attacker_utility: float
    target: str


class TargetsStrategy(TypedDict):
    """A strategy given by its coverage."""

    coverage: dict[str, float]


Resource: TypeAlias = str


class Team(TypedDict):
    """The checks that one person goes through."""

    id: str
    resources: list[Resource]
    detection: NotRequired[dict[str, float] | None]


class TeamCount(TypedDict):
    """The people of one risk level at one team, in one window."""

    risk_level: str
    team: str | None
    planned: float
    count: NotRequired[int | None]
    expected: NotRequired[float | None]


class Tour(TypedDict):
    """What one marshal flies."""

    base: str
    flights: list[str]


class TourStint(TypedDict):
    """A stint of a `tours` game."""

    base: str
    flights: list[str]
    start: float
    end: float


@final
class Tours(TypedDict):
    """One draw of a `tours` strategy."""

    job_id: NotRequired[str | None]
    tours: list[Tour]


class ToursMixItem(TypedDict):
    """A set of tours with its probability."""

    probability: float
    deployment: Tours


class Unavailability(TypedDict):
    """A time of one day at which a marshal cannot begin a duty."""

    marshal: str
    reason: Literal["absent", "day_off", "resting"]
    start: str | None
    end: str | None


class Uncertainty(TypedDict):
    """How far the game's inputs may be from the truth. Each is off independently of the others."""

    loss_factor: NotRequired[float]
    detection: NotRequired[float]
    prior_factor: NotRequired[float]


class UnitLottery(TypedDict):
    """What one unit does, independently of the others."""

    resource: str
    schedules: dict[str, float]


class WaitMinutes(TypedDict):
    """The waits at one resource, in minutes. They are 0 if nobody uses it, and null if it never opens for them."""

    median: float | None
    p95: float | None
    max: float | None


class WindowDeployment(TypedDict):
    """Who goes through which team in one window."""

    id: str
    assignments: list[Assignment]


class WindowPart(TypedDict):
    """One way to screen a window with whole team totals."""

    window: str
    probability: float
    categories: list[PartCategory]


class WindowStrategy(TypedDict):
    """How one window is screened, on average."""

    id: str
    categories: list[CategoryStrategy]
    resources: list[ResourceUse]


class WindowWait(TypedDict):
    """The wait of those who reach a resource in one window."""

    id: str
    p95: float | None


Notices: TypeAlias = list[Notice]


class About(TypedDict):
    """Text for people. It is shown with the job and on its report, and changes no answer."""

    title: NotRequired[Title | None]
    notes: NotRequired[Notes | None]
    notices: NotRequired[Notices | None]


class AllocationStrategy(TypedDict):
    """Coverage, and the allocations that give it."""

    coverage: dict[str, float]
    mix: PageAllocationMixItem
    bihierarchy: bool


class Checkpoint(TypedDict):
    """The checks of a site. Capacities are people an hour."""

    attack_methods: list[AttackMethod]
    risk_levels: list[SiteRiskLevel]
    resources: list[ScreeningResource]
    teams: list[Team]
    shifts: NotRequired[list[Shift]]
    headroom: NotRequired[Headroom | None]
    policy: NotRequired[Literal["per_target", "per_risk_level", "uniform"]]
    invented: NotRequired[InventedFigures | None]
    queue: NotRequired[Queue | None]
    kind: NotRequired[Literal["screening"] | None]


class Comparison(TypedDict):
    """What a simpler way of planning would be worth."""

    name: Literal["per_risk_level", "uniform", "at_random", "fixed"]
    value: float | None
    coverable: NotRequired[float | None]
    found: NotRequired[float | None]
    mean: NotRequired[float | None]
    p05: NotRequired[float | None]
    worst: NotRequired[float | None]
    among_coverable: NotRequired[Spread | None]
    plan_better_share: NotRequired[float | None]


@final
class DayImpact(TypedDict):
    """What changes did to a checkpoint's day. A repeated call gets only the fields that do not compare."""

    date: str
    job_id: NotRequired[str | None]
    value: float
    value_before: NotRequired[float | None]
    cost: NotRequired[float | None]
    held: int
    windows: NotRequired[list[Span] | None]
    moved: NotRequired[int | None]
    flights: NotRequired[list[FlightMoved] | None]
    shortfalls: list[SiteShortfall]
    shortfalls_before: NotRequired[list[SiteShortfall] | None]


class FlightsLoaded(TypedDict):
    """What an upload came to."""

    warnings: list[str]
    notices: list[Notice]
    dates: list[DateRange]
    flights: int
    orphaned_changes: list[SiteChange | MarshalSiteChange]
    columns: NotRequired[str | None]
    reading: NotRequired[Reading | None]


class MarshalMoved(TypedDict):
    """A marshal whose flights differ."""

    marshal: str
    before: list[RosterLeg]
    after: list[RosterLeg]


class MarshalSiteDetails(TypedDict):
    """A marshal site's settings as they were sent, with its marshals. It can be edited and sent back."""

    kind: Literal["marshals"]
    timezone: str
    reading: NotRequired[Reading]
    options: NotRequired[RosterOptions]
    notes: NotRequired[list[Note]]
    marshals: NotRequired[list[Marshal]]
    rules: NotRequired[DutyRules]
    airports: NotRequired[dict[str, str]]
    site: str
    now: str
    dates: list[DateRange]
    warnings: list[str]
    notices: list[Notice]


class MixStrategy(TypedDict):
    """A strategy given by its deployments."""

    mix: PageActionMixItem


class PagePostsMixItem(TypedDict):
    total: int
    items: list[PostsMixItem]
    next: str | None


class PageRosterMixItem(TypedDict):
    total: int
    items: list[RosterMixItem]
    next: str | None


class PageToursMixItem(TypedDict):
    total: int
    items: list[ToursMixItem]
    next: str | None


class PlanInForce(TypedDict):
    """The odds that were in force in one window."""

    start: str
    end: str
    job_id: str
    solved_at: str
    counts: list[TeamCount]


class ProblemDetails(TypedDict):
    """RFC 9457."""

    type: str
    title: str
    status: int
    detail: str
    code: Literal[
        "invalid_request",
        "infeasible",
        "no_strategy",
        "too_large",
        "unauthorized",
        "forbidden",
        "not_found",
        "method_not_allowed",
        "unsupported_media_type",
        "not_ready",
        "conflict",
        "superseded",
        "what_if",
        "no_flights",
        "needs_confirmation",
        "overloaded",
        "solver_failed",
        "internal_error",
        "unavailable",
    ]
    errors: NotRequired[list[Fault] | None]
    targets: NotRequired[list[str] | None]
    job_id: NotRequired[str | None]
    shortfalls: NotRequired[list[Shortfall] | None]
    dates: NotRequired[list[DateRange] | None]
    site: NotRequired[str | None]
    changes: NotRequired[list[dict[str, Any]] | None]
    version: NotRequired[int | None]
    role: NotRequired[Literal["draw", "lane"] | None]


class ResourceWaits(TypedDict):
    """The line at one resource."""

    id: str
    wait_minutes: WaitMinutes
    windows: list[WindowWait]


@final
class RosterDay(TypedDict):
    """A marshal site's plan of one local date. It does not say who flies what."""

    warnings: list[str]
    notices: list[Notice]
    date: str
    job_id: str
    issued: bool
    version: int
    value: float
    coverable: float
    valued_from: str
    planned_value: float
    bound: float
    windows: list[Span]
    shortfalls: list[RosterShortfall]
    stranded: list[StrandedMarshal]
    unavailable: list[Unavailability]


@final
class RosterImpact(TypedDict):
    """What changes did to a marshal site's day. A what-if has no job, version or lists."""

    date: str
    issued: bool
    value: float
    value_before: float | None
    cost: float | None
    counts: RosterCounts
    job_id: NotRequired[str | None]
    version: NotRequired[int | None]
    moved: NotRequired[list[MarshalMoved] | None]
    bare: NotRequired[list[BareLeg] | None]
    stranded: NotRequired[list[StrandedMarshal] | None]


class SchedulesStrategy(TypedDict):
    """Coverage, and the rosters that give it."""

    coverage: dict[str, float]
    mix: PageRosterMixItem


@final
class ScreeningDeployment(TypedDict):
    """One draw of a screening strategy."""

    job_id: NotRequired[str | None]
    windows: list[WindowDeployment]


class ScreeningStrategy(TypedDict):
    """The chances of each team, window by window."""

    windows: list[WindowStrategy]


class Sensitivity(TypedDict):
    """
    What the plan is worth when the inputs are off. The samples have a fixed seed, and say nothing of any draw.

    A game's `attacker_error` applies in every sample too, and is not scaled.
    """

    mean: float
    p05: float
    worst: float
    uncertainty: Uncertainty
    among_coverable: NotRequired[Spread | None]
    samples: int
    standard_error: float
    shortfall: float
    inputs: list[RankedInput]


@final
class Sheet(TypedDict):
    """Who goes through which checks in one window."""

    start: str
    end: str
    version: int
    job_id: str
    rows: list[SheetRow]
    keys: NotRequired[list[str] | None]


class Simulation(TypedDict):
    """
    How long people would wait under a screening strategy.

    Arrivals are Poisson, and are spread evenly over their window. Each line starts with `queue.waiting`, and waits
    while its resource is closed. A resource that closes for the rest of the day first serves its line at its last
    capacity, as all do when the day ends. Anyone whom a `queue` sends there later waits until the day ends.
    """

    resources: list[ResourceWaits]


@final
class SiteDay(TypedDict):
    """A checkpoint's plan of one local date."""

    warnings: list[str]
    notices: list[Notice]
    date: str
    job_id: str
    solved_from: str
    value: float
    bound: float
    windows: list[Span]
    shortfalls: list[SiteShortfall]


class SiteDetails(TypedDict):
    """A checkpoint's settings as they were sent. It can be edited and sent back, as `PUT` ignores the other fields."""

    kind: Literal["screening"]
    timezone: str
    reading: NotRequired[Reading]
    options: NotRequired[SiteOptions]
    notes: NotRequired[list[Note]]
    airport: NotRequired[Airport | None]
    window_minutes: NotRequired[int]
    checkpoint: Checkpoint
    terminals: NotRequired[dict[str, list[Terminal]]]
    load_factor: NotRequired[float]
    default_seats: NotRequired[int]
    lead_minutes: NotRequired[float]
    spread_minutes: NotRequired[float]
    site: str
    now: str
    dates: list[DateRange]
    warnings: list[str]
    notices: list[Notice]


class SiteEvent(TypedDict):
    """One line of a site's record. It has the fields that go with its `event`."""

    at: str
    event: Literal[
        "settings",
        "flights",
        "change",
        "withdrawal",
        "what_if",
        "plan",
        "failure",
        "roster",
        "sheet",
        "assigned",
        "deleted",
    ]
    key: str | None
    by: NotRequired[str | None]
    settings: NotRequired[dict[str, Any] | None]
    dates: NotRequired[list[DateRange] | None]
    changed: NotRequired[list[DateRange] | None]
    flights: NotRequired[int | None]
    change: NotRequired[SiteChange | MarshalSiteChange | None]
    changes: NotRequired[list[SiteChange | MarshalSiteChange] | None]
    date: NotRequired[str | None]
    job_id: NotRequired[str | None]
    value: NotRequired[float | None]
    bound: NotRequired[float | None]
    detail: NotRequired[str | None]
    start: NotRequired[str | None]
    end: NotRequired[str | None]
    version: NotRequired[int | None]
    marshal: NotRequired[str | None]
    base: NotRequired[str | None]
    moved: NotRequired[list[str] | None]
    withdrawn: NotRequired[list[str] | None]
    count: NotRequired[int | None]
    scans: NotRequired[int | None]
    errors: NotRequired[int | None]
    unforecast: NotRequired[int | None]
    keys: NotRequired[dict[str, int] | None]
    counts: NotRequired[list[TeamCount] | None]
    matches_odds: NotRequired[bool | None]


class StaffingStrategy(TypedDict):
    """What to buy, and how to deploy it."""

    coverage: dict[str, float]
    purchase: dict[str, int]
    mix: PageRosterMixItem | None
    lotteries: NotRequired[list[UnitLottery] | None]


class TargetsResult(TypedDict):
    """The result of a `targets` game."""

    kind: Literal["targets"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[TargetAttack]
    strategy: TargetsStrategy
    deployments: list[Posts]


class ToursStrategy(TypedDict):
    """Coverage, and the tours that give it."""

    coverage: dict[str, float]
    mix: PageToursMixItem


class UnsolvedJob(TypedDict):
    """A job with no result, or none yet."""

    id: str
    kind: Literal["screening", "schedules", "tours", "targets", "externalities", "staffing", "allocation", "matrix"]
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    created_at: str
    started_at: str | None
    finished_at: str | None
    expires_at: str | None
    revises: NotRequired[str | None]
    revised_by: NotRequired[str | None]
    what_if: NotRequired[bool]
    site: NotRequired[str | None]
    keeps: NotRequired[str | None]
    about: NotRequired[About | None]
    progress: Progress
    result: None
    warnings: NotRequired[list[str]]
    notices: NotRequired[list[Notice]]
    error: ProblemDetails | None


class AllocationResult(TypedDict):
    """The result of an `allocation` game."""

    kind: Literal["allocation"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[AllocationAttack]
    strategy: AllocationStrategy
    deployments: list[Allocation]


class Audit(TypedDict):
    """What was in force at a site at one instant, and who made it so."""

    site: str
    at: str
    settings: SiteEvent | None
    flights: SiteEvent | None
    changes: list[SiteChange | MarshalSiteChange]
    plan: PlanInForce | None
    sheet: Sheet | RosterSheet | None
    lanes: SiteEvent | None


class ChangesMade(TypedDict):
    """The answer to one change, or to a list."""

    warnings: list[str]
    notices: list[Notice]
    id: str | None
    what_if: bool
    changes: list[SiteChange | MarshalSiteChange]
    days: list[DayImpact | RosterImpact] | None


class DaySensitivity(TypedDict):
    """What a day's plan is worth when its inputs are off."""

    date: str
    job_id: str
    valued_from: str
    covers: str
    value: float
    coverable: float | None
    sensitivity: Sensitivity


Deployment: TypeAlias = ScreeningDeployment | Roster | Tours | Posts | Allocation | Action


class ExternalitiesStrategy(TypedDict):
    """Coverage, and the sets of posts that give it."""

    coverage: dict[str, float]
    mix: PagePostsMixItem


class MatrixResult(TypedDict):
    """The result of a `matrix` game."""

    kind: Literal["matrix"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[MatrixAttack]
    strategy: MixStrategy
    deployments: list[Action]


class OutlinedJob(TypedDict):
    """The job in force, in outline."""

    id: str
    kind: Literal["screening", "schedules", "tours", "targets", "externalities", "staffing", "allocation", "matrix"]
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    created_at: str
    started_at: str | None
    finished_at: str | None
    expires_at: str | None
    revises: NotRequired[str | None]
    revised_by: NotRequired[str | None]
    what_if: NotRequired[bool]
    site: NotRequired[str | None]
    keeps: NotRequired[str | None]
    about: NotRequired[About | None]
    progress: Progress
    result: None
    warnings: NotRequired[list[str]]
    notices: NotRequired[list[Notice]]
    error: ProblemDetails | None
    outline: Outline


class SchedulesResult(TypedDict):
    """The result of a `schedules` game."""

    kind: Literal["schedules"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[TargetAttack]
    strategy: SchedulesStrategy
    deployments: list[Roster]


class ScreeningResult(TypedDict):
    """The result of a `screening` game."""

    kind: Literal["screening"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[ScreeningAttack]
    strategy: ScreeningStrategy
    deployments: list[ScreeningDeployment]


class StaffingResult(TypedDict):
    """The result of a `staffing` game."""

    kind: Literal["staffing"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[Attack]
    strategy: StaffingStrategy
    deployments: list[Roster]


class ToursResult(TypedDict):
    """The result of a `tours` game."""

    kind: Literal["tours"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[TargetAttack]
    strategy: ToursStrategy
    deployments: list[Tours]


class ExternalitiesResult(TypedDict):
    """The result of an `externalities` game."""

    kind: Literal["externalities"]
    algorithm: str
    status: Literal["optimal", "feasible"]
    stopped_by: Literal["finished", "time_limit", "cancel"]
    value: float
    bound: float
    gap: float
    proof: NotRequired[Literal["certificate", "search"]]
    coverable: NotRequired[Coverable | None]
    ties: NotRequired[Literal["against_defender", "for_defender"] | None]
    guaranteed_value: NotRequired[float | None]
    comparisons: NotRequired[list[Comparison] | None]
    sensitivity: NotRequired[Sensitivity | None]
    robustness: NotRequired[Robustness | None]
    estimated: bool
    warnings: list[str]
    notices: NotRequired[list[Notice] | None]
    seconds: float
    attacks: list[TargetAttack]
    strategy: ExternalitiesStrategy
    deployments: list[Posts]


Result: TypeAlias = (
    ScreeningResult
    | SchedulesResult
    | ToursResult
    | TargetsResult
    | ExternalitiesResult
    | StaffingResult
    | AllocationResult
    | MatrixResult
)


class SolvedJob(TypedDict):
    """A job with a result."""

    id: str
    kind: Literal["screening", "schedules", "tours", "targets", "externalities", "staffing", "allocation", "matrix"]
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    created_at: str
    started_at: str | None
    finished_at: str | None
    expires_at: str | None
    revises: NotRequired[str | None]
    revised_by: NotRequired[str | None]
    what_if: NotRequired[bool]
    site: NotRequired[str | None]
    keeps: NotRequired[str | None]
    about: NotRequired[About | None]
    progress: Progress
    result: Result
    warnings: NotRequired[list[str]]
    notices: NotRequired[list[Notice]]
    error: ProblemDetails | None


class Certificate(TypedDict):
    """All that an outsider needs to check an answer."""

    request: dict[str, Any]
    result: Result
    bound: float | None
    attack: list[AttackChance] | None
    prices: list[Price] | None
    floor_prices: NotRequired[list[Price] | None]
    parts: NotRequired[list[WindowPart] | None]
    stints: NotRequired[list[Stint] | list[TourStint] | None]
    digest: NotRequired[str | None]


Job: TypeAlias = SolvedJob | UnsolvedJob
__all__ = [
    "Audit",
    "Certificate",
    "ChangesMade",
    "DaySensitivity",
    "Deployment",
    "Event",
    "FlightsLoaded",
    "Job",
    "ListedFlight",
    "ListedLeg",
    "MarshalSiteChange",
    "MarshalSiteDetails",
    "NamedDeployment",
    "NamedPassenger",
    "Outline",
    "Passenger",
    "PassengerAssignment",
    "Progress",
    "Result",
    "RosterDay",
    "RosterSheet",
    "ScannedPassenger",
    "Sheet",
    "Simulation",
    "SiteAssignment",
    "SiteChange",
    "SiteDay",
    "SiteDetails",
    "SiteEvent",
    "SiteStatus",
]
