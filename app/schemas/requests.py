"""The bodies that callers send."""

from typing import Annotated, Literal, get_args

from pydantic import Field

from app.schemas.algorithms import ALGORITHMS
from app.schemas.allocation import AllocationGame
from app.schemas.base import WHOLE, BaseGame, Id, Input
from app.schemas.externalities import ExternalitiesGame
from app.schemas.matrix import MatrixGame
from app.schemas.schedules import SchedulesGame
from app.schemas.screening import ScreeningGame
from app.schemas.staffing import StaffingGame
from app.schemas.targets import TargetsGame

Game = ScreeningGame | SchedulesGame | TargetsGame | ExternalitiesGame | StaffingGame | AllocationGame | MatrixGame
GAMES: dict[str, type[BaseGame]] = {get_args(game.model_fields["kind"].annotation)[0]: game for game in get_args(Game)}

MOST_DRAWS = 10_000
Seed = Annotated[int, Field(ge=0, le=2**63 - 1), WHOLE]


class Options(Input):
    algorithm: str = Field("auto", json_schema_extra={"enum": [*sorted({each.name for each in ALGORITHMS})]})
    """`auto` is Watchbill's own and applies to every game. The others are published methods, each for some kinds."""
    time_limit: Annotated[float, Field(gt=0)] = 60
    """Seconds to search for. When they are up, the best strategy so far is returned with its true gap."""
    gap: Annotated[float, Field(ge=0, le=1)] = 1e-4
    """Stop once the value is proven to be within this share of the best possible."""
    deployments: Annotated[int, Field(ge=0, le=MOST_DRAWS), WHOLE] = 1
    """How many deployments to draw into the result."""
    seed: Seed | None = None
    """Makes the result's deployments repeat; later draws never inherit it. Leave it out in real use."""
    spare_capacity: Literal["use", "leave"] = "use"
    """For screening by `auto`: with the value held, raise detection further, or use the fewest checks."""


class JobRequest(Input):
    game: Annotated[Game, Field(discriminator="kind")]
    """The game to solve."""
    options: Options = Options()
    """How to solve it."""


class DrawRequest(Input):
    count: Annotated[int, Field(ge=1, le=MOST_DRAWS), WHOLE] = 1
    """How many independent deployments to draw."""
    window: Id | None = None
    """For a screening game, draw this window alone."""
    seed: Seed | None = None
    """Makes the draws repeat. Whoever knows it knows them, so leave it out in real use."""
