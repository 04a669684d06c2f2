"""Field types that every schema uses, and what every kind of game must provide."""

from abc import abstractmethod
from collections.abc import Iterable
from functools import reduce
from operator import or_
from typing import Annotated, Any, TypeVar

import orjson
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, WrapValidator
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from app.base.notices import Notice, notice
from app.games.descriptions import describe_fields
from app.games.faults import Path
from app.games.references import References

ItemT = TypeVar("ItemT")

MOST_COUNT = 10**9

_BATCH = 2000


def _whole(value: object) -> object:
    return int(value) if type(value) is float and value.is_integer() else value


def _in_batches(items: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Validate a list in batches and stop soon after a fault, so that a million bad items make few errors."""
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
"""Accepts 3.0 as the integer 3, since spreadsheets and JavaScript may write it that way."""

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
    """The base of the models that callers send. It refuses unknown fields and wrong types."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, json_schema_extra=describe_fields)


class Output(BaseModel):
    """The base of the models that the service sends. Few processes need their schemas, so those are built lazily."""

    model_config = ConfigDict(json_schema_extra=describe_fields, defer_build=True)


class BaseGame(Input):
    """What every kind of game provides."""

    kind: str

    @staticmethod
    @abstractmethod
    def check(game: References) -> None:
        """Record repeated ids, unknown ids and other faults that span fields, in the game as it was sent."""

    @abstractmethod
    def sizes(self) -> dict[str, int]:
        """Count the game's parts. `expanded` is how many numbers it needs, and `rows` is one deployment's length."""

    def deployment_bytes(self) -> int:
        """Return a low estimate of one deployment's size as JSON, or 0 if that depends on the strategy."""
        return 0

    def targets_covered(self) -> int:
        """Estimate the targets that one deployment covers, to predict a shuffle's cost. Return 0 if that is small."""
        return 0

    def faults(self) -> list[tuple[Path, str]]:
        """Return the path and message of each fault that can only be checked once the game is otherwise valid."""
        return []

    def uncoverable(self) -> list[str]:
        """Return the ids of targets that no unit can protect, in the kinds of game that allow such targets."""
        return []

    def notices(self) -> list[Notice]:
        return []


def one_of(models: Iterable[type[BaseModel]]) -> Any:
    """Return the union of the models, for use as a field's annotation."""
    return reduce(or_, models)


def shortest_list(ids: Iterable[str], count: int) -> int:
    """Return the fewest bytes that `count` of the ids can take in a JSON list."""
    return sum(sorted(len(orjson.dumps(name)) + 1 for name in ids)[:count])


def some_of(ids: list[str]) -> str:
    """Quote the first five ids for a message, and say how many more there are."""
    return ", ".join(map(repr, ids[:5])) + (f" and {len(ids) - 5:,} more" if len(ids) > 5 else "")


def rescaled(probabilities: list[float]) -> list[float]:
    total = sum(probabilities)
    return [probability / total for probability in probabilities]


def rescaling_notices(probabilities: list[float]) -> list[Notice]:
    total = sum(probabilities)
    text = f"Attacker probabilities sum to {total:.10g}, and were rescaled to sum to 1."
    return [notice("probabilities_rescaled", text)] if abs(total - 1) > 1e-12 else []
