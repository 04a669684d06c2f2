"""A Bayesian Stackelberg game in normal form."""

from typing import Annotated, Literal

from pydantic import Field

from app.base.notices import Notice
from app.games.allocation import AttackerType
from app.games.base import BaseGame, Id, Payoff, Some, rescaling_notices
from app.games.references import Names, References, items_of

Table = Annotated[list[Annotated[list[Payoff], Field(fail_fast=True)]], Field(fail_fast=True)]


class MatrixAttacker(AttackerType):
    """A type of attacker, with both sides' payoffs against him."""

    actions: Some[Id]
    """What this type can do."""
    defender_payoffs: Table
    """The defender's payoffs: a row for each of the defender's actions, and a column for each of this type's."""
    attacker_payoffs: Table
    """The attacker's payoffs, with the same rows and columns as `defender_payoffs`."""


class MatrixGame(BaseGame):
    """The defender commits to a mix of actions, and each type of attacker replies."""

    kind: Literal["matrix"]
    """The kind of game."""
    actions: Some[Id]
    """What the defender can do."""
    attacker_types: Some[MatrixAttacker]
    """Who may attack."""

    @staticmethod
    def check(game: References) -> None:
        game.define("actions", "action")
        game.define("attacker_types", "attacker type")
        game.sum_to_one("attacker_types", "probability")
        height = len(items_of(game.game, "actions"))
        for path, attacker in game.entries("attacker_types"):
            game.listed(Names("action", None), path, attacker, "actions")
            width = len(items_of(attacker, "actions"))
            for field in ("defender_payoffs", "attacker_payoffs"):
                rows = items_of(attacker, field)
                if height and type(attacker.get(field)) is list and len(rows) != height:
                    game.fault((*path, field), f"This has {len(rows)} rows, but the defender has {height} actions.")
                for index, row in enumerate(rows):
                    if width and type(row) is list and len(row) != width:
                        game.fault(
                            (*path, field, index), f"This has {len(row)} payoffs, but the type has {width} actions."
                        )

    def sizes(self) -> dict[str, int]:
        replies = [len(attacker.actions) for attacker in self.attacker_types]
        expanded = len(self.actions) * sum(count * (count if len(replies) > 1 else 1) for count in replies)
        return {"actions": len(self.actions), "attacker_types": len(replies), "rows": 1, "expanded": expanded}

    def notices(self) -> list[Notice]:
        return rescaling_notices([each.probability for each in self.attacker_types])
