"""Strategies and deployments, as they are sent. The workers build them as plain dictionaries, for speed."""

from typing import Generic, TypeVar

from app.games.base import Output

ItemT = TypeVar("ItemT")


class Page(Output, Generic[ItemT]):
    """Part of a list."""

    total: int
    """The number of items on all pages together."""
    items: list[ItemT]
    """The items on this page."""
    next: str | None
    """The path of the next page, or null on the last."""


class Category(Output):
    """A target and a risk level, in one window."""

    target: str
    """The target's id."""
    risk_level: str
    """The risk level's id."""


class Assignment(Category):
    """One category's people, by team."""

    teams: dict[str, int]
    """How many of these people go through each team. Pick them at random."""


class WindowDeployment(Output):
    """Who goes through which team in one window."""

    id: str
    """The window's id."""
    assignments: list[Assignment]
    """One for each target and risk level with arrivals."""


class Drawn(Output):
    """What the deployments of every kind of game have in common."""

    job_id: str | None = None
    """The job that the deployment was drawn from. Only a named deployment has this field."""


class ScreeningDeployment(Drawn):
    """One draw of a screening strategy."""

    windows: list[WindowDeployment]
    """Every window that is not `fixed`, or the one that was asked for."""


class Roster(Drawn):
    """One draw of a `schedules` or `staffing` strategy."""

    assignments: dict[str, list[str]]
    """The ids of the schedules that are taken, by resource type. One unit takes each."""


class Tour(Output):
    """What one marshal flies."""

    base: str
    """His base's id."""
    flights: list[str]
    """The ids of the flights, in the order in which they are flown."""


class Tours(Drawn):
    """One draw of a `tours` strategy."""

    tours: list[Tour]
    """One for each marshal who flies."""


class Posts(Drawn):
    """One draw of a `targets` or `externalities` strategy."""

    posts: list[str]
    """The targets or sites that get a unit."""


class Allocation(Drawn):
    """One draw of an allocation strategy."""

    cells: list[tuple[str, str, int]]
    """`[asset, object, amount]`, for the cells that are not 0."""


class Action(Drawn):
    """One draw of a matrix strategy."""

    action: str
    """What the defender does."""


Deployment = ScreeningDeployment | Roster | Tours | Posts | Allocation | Action


class MixItem(Output):
    """A deployment with its probability."""

    probability: float
    """How often this deployment is drawn."""
    deployment: Deployment
    """What people carry out."""


class RosterMixItem(MixItem):
    """A roster with its probability."""

    deployment: Roster
    """What people carry out."""


class ToursMixItem(MixItem):
    """A set of tours with its probability."""

    deployment: Tours
    """What people carry out."""


class PostsMixItem(MixItem):
    """A set of posts with its probability."""

    deployment: Posts
    """What people carry out."""


class AllocationMixItem(MixItem):
    """An allocation with its probability."""

    deployment: Allocation
    """What people carry out."""


class ActionMixItem(MixItem):
    """An action with its probability."""

    deployment: Action
    """What people carry out."""


class CategoryStrategy(Category):
    """How one category is screened, on average."""

    arrivals: int
    """People in this category."""
    teams: dict[str, float]
    """The chance that one of them goes through each team."""
    detection: dict[str, float]
    """The chance that an attacker among them is caught, by method."""


class ResourceUse(Output):
    """One resource in one window."""

    id: str
    """The resource's id."""
    capacity: int
    """The number of people that the resource can take in this window."""
    planned_capacity: int | None = None
    """With `headroom` or a `planned_capacity`, the load that may be planned. `queue` and `price` refer to it."""
    load: float
    """The average number of people who are sent to the resource."""
    queue: float = 0
    """The number of people who are waiting after this window. It is the same in every deployment."""
    price: float = 0
    """What one more place of capacity in this window adds to the value.

    It is a slope of the relaxed game, so many more places add less for each. Two windows that are equally tight can
    each have price 0, because only relieving both helps.
    """


class WindowStrategy(Output):
    """How one window is screened, on average."""

    id: str
    """The window's id."""
    categories: list[CategoryStrategy]
    """One for each target and risk level with arrivals."""
    resources: list[ResourceUse]
    """One for each resource."""


class ScreeningStrategy(Output):
    """The chances of each team, window by window."""

    windows: list[WindowStrategy]
    """The strategy for each window, in the game's order."""


class TargetsStrategy(Output):
    """A strategy given by its coverage."""

    coverage: dict[str, float]
    """The chance that each target is protected. Where posts have strengths, it is the expected strength."""


class MixStrategy(Output):
    """A strategy given by its deployments."""

    mix: Page[ActionMixItem]
    """The first page of deployments with their probabilities."""


class SchedulesStrategy(TargetsStrategy):
    """Coverage, and the rosters that give it."""

    mix: Page[RosterMixItem]
    """The first page of deployments with their probabilities."""


class ToursStrategy(TargetsStrategy):
    """Coverage, and the tours that give it."""

    mix: Page[ToursMixItem]
    """The first page of deployments with their probabilities."""


class ExternalitiesStrategy(TargetsStrategy):
    """Coverage, and the sets of posts that give it."""

    mix: Page[PostsMixItem]
    """The first page of deployments with their probabilities."""


class AllocationStrategy(TargetsStrategy):
    """Coverage, and the allocations that give it."""

    mix: Page[AllocationMixItem]
    """The first page of deployments with their probabilities."""
    bihierarchy: bool
    """Whether the constraints form two nested families, so that any marginals can be carried out."""


class UnitLottery(Output):
    """What one unit does, independently of the others."""

    resource: str
    """The unit's type."""
    schedules: dict[str, float]
    """The chance that the unit takes each schedule. With the remaining chance, it takes none."""


class StaffingStrategy(TargetsStrategy):
    """What to buy, and how to deploy it."""

    purchase: dict[str, int]
    """Units to buy, by type."""
    mix: Page[RosterMixItem] | None
    """The first page of deployments with their probabilities. Null for `greedy`."""
    lotteries: list[UnitLottery] | None = None
    """For the `greedy` algorithm, one lottery for each unit. They are drawn independently."""
