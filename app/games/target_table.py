"""Guarded targets by column, which is how the solvers and the audit read them.

Making an object of each of 100,000 targets takes several times as long as solving their game. So a list that is plainly
valid is checked a column at a time, against the fields' own types, and its objects are made only if they are asked for.
Any other list goes to `AnyTarget`, which alone refuses a target and words its faults.

A new rule on `AnyTarget` must therefore be added here too.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial
from operator import itemgetter
from typing import Annotated, Any

import numpy as np
from pydantic import FailFast, TypeAdapter, ValidationError
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from app.base import Json
from app.base.arrays import Floats
from app.games.base import Amount, Id, Input, Label, Payoff, Probability
from app.games.payoffs import AnyTarget, GuardedTarget

_OPTIONAL = {"attacker", "label", "min_coverage"}


@dataclass(frozen=True, kw_only=True, eq=False)
class TargetTable(Sequence[GuardedTarget]):
    """The targets' fields as columns. It also acts as a sequence of `GuardedTarget`, which it builds on demand."""

    ids: list[str]
    defender: Floats
    """The covered and uncovered payoffs, with shape (2, targets). `attacker` has the same shape."""
    attacker: Floats | None
    floors: Floats
    make_targets: Callable[[], Sequence[GuardedTarget]]

    def __post_init__(self) -> None:
        # The solver and its audit are given the same arrays, so neither may change them.
        for column in (self.defender, self.attacker, self.floors):
            if column is not None:
                column.flags.writeable = False

    @classmethod
    def of(cls, targets: Sequence[GuardedTarget]) -> "TargetTable":
        if isinstance(targets, TargetTable):
            return targets
        given = [(each.covered, each.uncovered) for target in targets if (each := target.attacker)]
        return cls(
            ids=[target.id for target in targets],
            defender=np.array([target.payoffs() for target in targets]).T,
            attacker=np.array(given).T if given else None,
            floors=np.array([target.min_coverage for target in targets], float),
            make_targets=partial(list, targets),
        )

    def unordered(self) -> list[str]:
        """Return the ids of the targets where cover is worse for the defender or better for the attacker."""
        found = self.defender[0] < self.defender[1]
        if self.attacker is not None:
            found |= self.attacker[0] > self.attacker[1]
        return [self.ids[place] for place in np.flatnonzero(found).tolist()]

    @cached_property
    def _targets(self) -> Sequence[GuardedTarget]:
        return self.make_targets()

    def __len__(self) -> int:
        return len(self.ids)

    def __getitem__(self, place: Any) -> Any:
        return self._targets[place]

    def __iter__(self) -> Iterator[GuardedTarget]:
        return iter(self._targets)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and list(self) == list(other)


def by_column(sent: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    """Validate a list of `AnyTarget` by column if possible, and otherwise with Pydantic's `validate`."""
    try:
        table = _plainly_valid(sent) if type(sent) is list and set(map(type, sent)) == {dict} else None
    except (KeyError, TypeError, ValidationError):
        table = None
    return validate(sent) if table is None else table


def _plainly_valid(sent: list[Json]) -> TargetTable | None:
    """Build the table if all targets give their payoffs in the same way. Otherwise return None or raise."""
    fields = set[str]().union(*sent)
    if fields - _OPTIONAL == {"id", "loss"}:
        defender = np.array([np.zeros(len(sent)), 0.0 - np.array(_column(Amount, sent, "loss"))])
    elif fields - _OPTIONAL == {"id", "defender"}:
        defender = _pairs(sent, "defender")
    else:
        return None
    attacker = _pairs(sent, "attacker") if "attacker" in fields else None
    floors = np.zeros(len(sent))
    if "min_coverage" in fields:
        floors[:] = _list_of(Probability).validate_python([each.get("min_coverage", 0) for each in sent])
    if "label" in fields:
        _list_of(Label | None).validate_python([each.get("label") for each in sent])
    return TargetTable(
        ids=_column(Id, sent, "id"),
        defender=defender,
        attacker=attacker,
        floors=floors,
        make_targets=partial(_one_by_one, sent),
    )


def _one_by_one(sent: list[Json]) -> list[GuardedTarget]:
    return [AnyTarget.model_validate(each) for each in sent]


def _pairs(sent: list[Json], side: str) -> Floats:
    pairs = list(map(itemgetter(side), sent))
    if set(map(len, pairs)) != {2}:
        raise KeyError(side)
    return np.array([_column(Payoff, pairs, "covered"), _column(Payoff, pairs, "uncovered")])


def _column(annotation: Any, rows: list[Json], field: str) -> list[Any]:
    return _list_of(annotation).validate_python(list(map(itemgetter(field), rows)))


@cache
def _list_of(annotation: Any) -> TypeAdapter[list[Any]]:
    return TypeAdapter(Annotated[list[annotation], FailFast()], config=Input.model_config)
