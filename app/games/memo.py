"""Remembers what is worked out from a game, for as long as that game exists."""

import weakref
from collections.abc import Callable
from functools import wraps
from typing import TypeVar

from app.games.base import BaseGame

GameT = TypeVar("GameT", bound=BaseGame)
T = TypeVar("T")


def once_per_game(read: Callable[[GameT], T]) -> Callable[[GameT], T]:
    """Return `read` with its answers remembered. Neither a game nor an answer may be changed afterwards.

    A `cached_property` would not do, since `model_copy` hands its value to the copy, whose fields may differ.
    """
    known: dict[int, T] = {}

    @wraps(read)
    def remembered(game: GameT) -> T:
        if id(game) not in known:
            known[id(game)] = read(game)
            weakref.finalize(game, known.pop, id(game), None)
        return known[id(game)]

    return remembered
