"""The bodies that callers send."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field, RootModel

from app.base.notices import LONGEST_TEXT, Notice
from app.games.base import WHOLE, BaseGame, Id, Input, Label, Output, Seed, one_of
from app.games.changes import Changes
from app.games.practice import CoveragePractice, ScreeningPractice
from app.games.trust import Uncertainty
from app.kinds import KINDS

if TYPE_CHECKING:
    Game = BaseGame
    KindChanges = Changes
else:
    Game = one_of(kind.game for kind in KINDS.values())
    KindChanges = one_of(kind.reviser.changes for kind in KINDS.values())

Kind = Annotated[str, Field(json_schema_extra={"enum": [*KINDS]})]

MOST_DRAWS = 10_000
MOST_NOTES = 100


class Options(Input):
    """How to solve a game."""

    algorithm: str = Field(
        "auto", json_schema_extra={"enum": [*sorted({name for kind in KINDS.values() for name in kind.algorithms})]}
    )
    """`auto` is Watchbill's own and applies to every game. The others are published methods, each for some kinds."""
    time_limit: Annotated[float, Field(gt=0)] = 60
    """Seconds to search for. When they are up, the best strategy so far is returned with its true gap.

    Auditing and writing the result come on top, and fail the job if they take over 120 s. A general-sum job
    may search for its maximin plan for up to 2 s more.
    """
    gap: Annotated[float, Field(ge=0, le=1)] = 1e-4
    """Stop once the value is proven to be within this share of the best possible."""
    deployments: Annotated[int, Field(ge=0, le=MOST_DRAWS), WHOLE] = 1
    """How many deployments to draw into the result.

    More than can be shuffled in about a minute are refused.
    """
    seed: Seed | None = None
    """Makes the result's deployments and any pool repeat. Later draws take fresh entropy. Leave it out in real use."""
    spare_capacity: Literal["use", "leave"] = "use"
    """For screening by `auto`: with the value held, raise detection further, or use the fewest checks."""
    draws: Literal["shuffled", "mix"] = "shuffled"
    """For schedules, tours, externalities and staffing. `mix` draws only what the mix lists.

    An observer can exploit that. The choice holds for all of the job's draws.
    """
    compare: bool = False
    """Also find what simpler ways of planning would be worth. That takes time beyond `time_limit`.

    Each comparison gets half of `time_limit`, from 2 to 30 s, and is left out with a warning if it is not found by
    then. A kind of game that has no comparisons gets an empty list and a warning.
    """
    uncertainty: Uncertainty | None = None
    """Also find what the plan, and each comparison, is worth when the inputs are off. `{}` takes the usual sizes.

    It does not change the plan, and takes time beyond `time_limit`. A staffing game has no payoffs, and gets a warning.
    """


class About(Input):
    """Text for people. It is shown with the job and on its report, and changes no answer."""

    title: Label | None = None
    """Such as the airport and the date."""
    notes: Annotated[list[Annotated[str, Field(max_length=LONGEST_TEXT)]], Field(max_length=MOST_NOTES)] | None = None
    """Remarks on the inputs. The report leads with those that have the word `invented`."""
    notices: Annotated[list[Notice], Field(max_length=MOST_NOTES)] | None = None
    """The warnings of a flight table's conversion. Each gives a code to the note that has the same text.
    The report leads with such a note if its code starts with `invented_`."""


class JobRequest(Input):
    """A game, and how to solve it."""

    game: Annotated[Game, Field(discriminator="kind")]
    """The game to solve."""
    options: Options = Options()
    """How to solve it."""
    about: About | None = None
    """What it is about."""


class Validation(Output):
    """What a valid request would come to."""

    kind: Kind
    """The kind of game."""
    algorithm: str
    """The algorithm that would run."""
    sizes: dict[str, int]
    """Counts of the game's parts. The limits apply to `expanded`, and to `rows`, the most in one deployment."""
    warnings: list[str]
    """What the result would warn of."""
    notices: list[Notice]
    """The same warnings as data, in the same order."""


class EvaluationRequest(Input):
    """A game, and what is done in it today."""

    game: Annotated[Game, Field(discriminator="kind")]
    """Of any kind but `tours`, `staffing` and `matrix`."""
    strategy: ScreeningPractice | CoveragePractice
    """The first for a screening game, and the second for the others."""


class RevisionRequest(RootModel[KindChanges]):
    """What has changed since a job was solved. The job's kind says which of these it takes."""


class DrawRequest(Input):
    """What to draw from a solved job."""

    count: Annotated[int, Field(ge=1, le=MOST_DRAWS), WHOLE] = 1
    """How many independent deployments to draw.

    A call that would take over about 20 s to shuffle is `too_large`, and says how many it may ask for.
    """
    window: Id | None = None
    """For a screening game, draw this window alone."""
    seed: Seed | None = None
    """Makes the draws repeat. Whoever knows it knows them, so leave it out in real use."""
