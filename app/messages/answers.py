"""Jobs, results and problems, as they are sent."""

from datetime import date, datetime
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import Field, RootModel

from app.base.notices import Notice
from app.base.problems import CODES
from app.games.base import Output, one_of
from app.games.reading import Answer
from app.games.results import BaseResult
from app.games.strategies import Deployment
from app.kinds import KINDS
from app.messages.requests import About, Kind

if TYPE_CHECKING:
    KindResult = BaseResult
else:
    KindResult = one_of(kind.result for kind in KINDS.values())

Code = Annotated[str, Field(json_schema_extra={"enum": [*CODES]})]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]


class Fault(Output):
    """One thing that is wrong with a request."""

    pointer: str
    """A JSON Pointer into the body. Empty for the body as a whole, or for a parameter."""
    detail: str
    """What is wrong there."""
    parameter: str | None = None
    """The query or path parameter, or the header, that is at fault."""
    row: int | None = None
    """In a flight table, the row, counted from 1 as a spreadsheet does."""
    column: str | None = None
    """In a flight table, the column's heading."""
    question: str | None = None
    """If the fault is a question about a flight table: the `detail` without its advice on options, for a form."""
    answers: list[Answer] | None = None
    """The options that answer a question about a flight table, or that get past its bad rows."""


class Shortfall(Output):
    """Capacity that is missing."""

    window: str
    """The window's id."""
    resource: str
    """The resource's id."""
    extra_capacity: int
    """Places to add."""


class DateRange(Output):
    """A run of consecutive dates."""

    first: date
    """Its first date."""
    last: date
    """Its last date, which may be the first."""


class ProblemDetails(Output):
    """RFC 9457."""

    type: str
    """A URN that ends in `code`."""
    title: str
    """The same for every problem with this code."""
    status: int
    """The HTTP status that goes with the code."""
    detail: str
    """What happened, and what to do about it."""
    code: Code
    """Stable: branch on this."""
    errors: list[Fault] | None = None
    """For `invalid_request`: every fault, up to 100."""
    targets: list[str] | None = None
    """For an `infeasible` game of targets: some whose `min_coverage` or `required_coverage` cannot all be met."""
    job_id: str | None = None
    """The job that failed. For `superseded`, the job in force."""
    shortfalls: list[Shortfall] | None = None
    """For an `infeasible` screening game: the least capacity, in total, that makes it feasible.

    They can be added to the posted capacities as they are, also in a game with `headroom`. Under `must_clear` they are
    all in the last window. If the least total is not proven in 5 s, `detail` says so.
    """
    dates: list[DateRange] | None = None
    """For `no_flights`, the dates that have flights. For `needs_confirmation`, those that would lose many."""
    site: str | None = None
    """For a `conflict` about a site's job or a name that is taken, the site's name."""
    changes: list[dict[str, Any]] | None = None
    """For a `conflict` about a site's changes, those made or withdrawn after `seen` that would be overruled."""
    version: int | None = None
    """With `changes`, the site's version. Send it as `seen` to overrule them."""
    role: Literal["draw", "lane"] | None = None
    """For `forbidden`, when the key may not use this route: the kind of key that it is."""


class Result(RootModel[Annotated[KindResult, Field(discriminator="kind")]]):
    """An audited strategy, with its value and its bound. `kind` tells the shape of its attacks, strategy and draws."""


class Progress(Output):
    """How far a job is."""

    stage: str
    """What the job is doing."""
    value: float | None
    """The value of the best strategy so far."""
    bound: float | None
    """The best bound so far."""


class Job(Output):
    """A game that was submitted, and what has come of it."""

    id: str
    """Unguessable."""
    kind: Kind
    """The kind of game."""
    status: Status
    """A running job whose worker is lost goes back to `queued`."""
    created_at: datetime
    """When it was accepted."""
    started_at: datetime | None
    """When its latest attempt began."""
    finished_at: datetime | None
    """When it succeeded, failed or was cancelled."""
    expires_at: datetime | None
    """When it will be erased, with its chain and their named deployments. Any use of the plan puts this off."""
    revises: str | None = None
    """The job of which this is a revision or a what-if."""
    revised_by: str | None = None
    """The revision that has superseded it."""
    what_if: bool = False
    """Whether it is a what-if, which supersedes nothing."""
    site: str | None = None
    """The site that made it. Only that site draws from it, and it cannot be revised, cancelled or erased by itself."""
    keeps: str | None = None
    """The name of the roster whose tours this revision keeps. It is null if there is none, or if `result` is null."""
    about: About | None = None
    """As in its request."""
    progress: Progress
    """Renewed a few times a second while it runs."""
    result: Result | None
    """Once it has a strategy. Always null in a list of jobs."""
    warnings: list[str] = Field(default_factory=list)
    """Why a result that an earlier release stored cannot be relied on. The result itself is never rewritten."""
    notices: list[Notice] = Field(default_factory=list)
    """The same warnings as data, in the same order."""
    error: ProblemDetails | None
    """Why it has no strategy."""


class Outline(Output):
    """The ids that a lane or a cron job needs. A list is empty in a kind of game that has no such thing."""

    windows: list[str]
    """In order."""
    risk_levels: list[str]
    """As the game lists them."""
    targets: list[str]
    """As the game lists them."""
    window_minutes: float | None
    """The length of a window, if the game gives it."""
    first_revised_at: datetime | None = None
    """When the chain's first revision was made, if it has one. Its changes hold in every later job of the chain."""


class CurrentJob(Job):
    """The job in force."""

    outline: Outline | None = None
    """In place of `result` and the figures in `progress`: for a draw key, a lane key, or when it is asked for."""


class NamedDeployment(Output):
    """One named draw, without its deployment. A name that was replaced is listed once for each."""

    name: str
    """As it was given."""
    window: str | None
    """The window that was drawn, or null for all."""
    created_at: datetime | None
    """When it was drawn. Null if that was by a release that kept no times."""
    job_id: str
    """The job of the chain that it was drawn from."""


class Event(Output):
    """What was done with a job. Those that agree in `event`, `key` and `name` are counted together by the hour."""

    at: datetime
    """When the first of them was."""
    event: Literal["submitted", "drawn", "named", "replaced", "read", "assigned", "what_if", "revised", "cancelled"]
    """`drawn` is fresh draws, the result's too. A name is `named` once, and may then be `read` or `replaced`.

    A `read` is any later request for a name: by `PUT` or `GET`, in a report, or in `keep`. `submitted`, `cancelled` and
    `revised` mean that the job was accepted, was asked to stop, and was superseded.
    """
    key: str | None
    """The first 12 hexadecimal digits of the key's SHA-256. Null where there are no keys."""
    name: str | None
    """Of the deployment, for `named`, `replaced` and `read`. For `what_if`, the id of that job."""
    count: int
    """Deployments for `drawn`, passengers for `assigned`, and otherwise calls."""


class Deployments(Output):
    """Fresh draws."""

    deployments: list[Deployment]
    """Independent draws. They are not stored."""


class ExampleEntry(Output):
    """One example."""

    name: str
    """Its name in `/v1/examples/{name}`."""
    kind: Kind
    """The kind of game."""
    summary: str
    """What it shows."""


class Examples(Output):
    """The list of examples."""

    items: list[ExampleEntry]
    """Every example."""


class Health(Output):
    """The answer of a check that passes."""

    status: Literal["ok"]
    """Anything else is a 503 problem."""
    warnings: list[str] | None = None
    """From `/readyz`, if some sites need attention."""
