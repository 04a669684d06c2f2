"""Field types that every schema uses, and what every kind of game must provide."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Annotated, Any, TypeVar

import orjson
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WrapValidator
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from app.games.descriptions import describe_fields
from app.games.faults import Path
from app.games.references import References

ItemT = TypeVar("ItemT")

MOST_COUNT = 10**9

_BATCH = 2000


def _whole(value: object) -> object:
    return int(value) if type(value) is float and value.is_integer() else value


def _in_batches(items: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Stops after the first batch with a fault, so that a million bad items do not make a million errors."""
    if not isinstance(items, list) or len(items) <= _BATCH:
        return validate(items)
    valid = []
    for first in range(0, len(items), _BATCH):
        try:
            valid += validate(items[first : first + _BATCH])
        except ValidationError:
            break
    # Validating from the start gives the faults their true indices.
    return valid if len(valid) == len(items) else validate(items[: len(valid) + 10 * _BATCH])


WHOLE = BeforeValidator(_whole)
"""Takes 3.0 for 3, as spreadsheets and JavaScript may write it."""

Id = Annotated[str, Field(min_length=1, max_length=512)]
Label = Annotated[str, Field(max_length=512)]
Ids = Annotated[list[Id], Field(fail_fast=True)]
Count = Annotated[int, Field(ge=0, le=MOST_COUNT), WHOLE]
Amount = Annotated[float, Field(ge=0, le=1e15)]
Payoff = Annotated[float, Field(ge=-1e15, le=1e15, strict=True)]
Seed = Annotated[int, Field(ge=0, le=2**63 - 1), WHOLE]
Probability = Annotated[float, Field(ge=0, le=1)]
Many = Annotated[list[ItemT], WrapValidator(_in_batches)]
Some = Annotated[list[ItemT], Field(min_length=1), WrapValidator(_in_batches)]


class Input(BaseModel):
    """Something that callers send. It is read strictly."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, json_schema_extra=describe_fields)


class Output(BaseModel):
    """Something that the service sends. Most processes never use its schema, so that is not built until one does."""

    model_config = ConfigDict(json_schema_extra=describe_fields, defer_build=True)


class BaseGame(Input):
    """What every kind of game provides."""

    kind: str

    @staticmethod
    @abstractmethod
    def check(game: References) -> None:
        """Finds repeated and unknown ids, and other faults that span fields."""

    @abstractmethod
    def sizes(self) -> dict[str, int]:
        """Counts of its parts, with `expanded`, the numbers it takes to hold, and `rows` in one deployment."""

    def deployment_bytes(self) -> int:
        """Of one deployment as JSON, reckoned low. It is 0 where only the strategy tells how long one is."""
        return 0

    def targets_covered(self) -> int:
        """Roughly, by one deployment. It shows beforehand how long a shuffle takes, and is 0 where that is short."""
        return 0

    def faults(self) -> list[tuple[Path, str]]:
        """Faults that can only be sought once there is no other."""
        return []

    def uncoverable(self) -> list[str]:
        """The targets that no unit can protect, in the kinds where others can be protected all the same."""
        return []

    def warnings(self) -> list[str]:
        return []


def one_of(models: Iterable[type[BaseModel]]) -> Any:
    """Their union, for a field's annotation."""
    return reduce(or_, models)


def shortest_list(ids: Iterable[str], count: int) -> int:
    """The fewest bytes that `count` of these take in a JSON list."""
    return sum(sorted(len(orjson.dumps(name)) + 1 for name in ids)[:count])


def some_of(ids: list[str]) -> str:
    """A few ids, for a message."""
    return ", ".join(map(repr, ids[:5])) + (f" and {len(ids) - 5:,} more" if len(ids) > 5 else "")


def rescaled(probabilities: list[float]) -> list[float]:
    total = sum(probabilities)
    return [probability / total for probability in probabilities]


def rescaling_warnings(probabilities: list[float], what: str) -> list[str]:
    total = sum(probabilities)
    return [f"{what} sum to {total:.10g}, and were rescaled to sum to 1."] if abs(total - 1) > 1e-12 else []
