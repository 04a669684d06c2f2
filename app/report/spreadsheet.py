"""Writes a deployment as CSV that a spreadsheet opens correctly."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from app.base import Json
from app.games.allocation import AllocationGame
from app.games.externalities import ExternalitiesGame
from app.games.matrix import MatrixGame
from app.games.payoffs import Target
from app.games.schedules import SchedulesGame
from app.games.screening import ScreeningGame
from app.games.staffing import StaffingGame
from app.games.targets import TargetsGame
from app.report.itineraries import Itineraries

_FORMULA_STARTS = tuple("=+-@\t\r\n＝＋－＠")


def as_csv(rows: Iterable[list[Any]]) -> bytes:
    """Encode the rows as UTF-8 CSV with a byte-order mark, without which Excel assumes a legacy code page."""
    text = io.StringIO()
    csv.writer(text).writerows([_as_text(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _as_text(cell: str | int) -> str | int:
    """Put an apostrophe before any text that a spreadsheet would run as a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_STARTS) else cell


def screening_rows(game: ScreeningGame, deployment: Json) -> Iterator[list[Any]]:
    labels = _Labels(game.targets)
    yield ["window", "target", "risk_level", "team", "people", *labels.heading]
    for window in deployment["windows"]:
        for row in window["assignments"]:
            for team, people in row["teams"].items():
                yield [window["id"], row["target"], row["risk_level"], team, people, *labels.of(row["target"])]


def roster_rows(game: SchedulesGame | StaffingGame, deployment: Json) -> Iterator[list[Any]]:
    """Yield a row for each unit. A game with no `label` and no `start` gets only the first two columns."""
    tours = Itineraries(game)
    yield ["resource", "schedule", *["start", "label", "legs"] * tours.described]
    for resource, taken in deployment["assignments"].items():
        for tour in map(tours.schedules.__getitem__, taken):
            more = [tour.start or "", tour.label or "", "; ".join(tours.legs(tour))]
            yield [resource, tour.id, *more * tours.described]


def post_rows(game: TargetsGame | ExternalitiesGame, deployment: Json) -> Iterator[list[Any]]:
    labels = _Labels(game.targets)
    yield ["post", *labels.heading]
    yield from ([post, *labels.of(post)] for post in deployment["posts"])


def cell_rows(game: AllocationGame, deployment: Json) -> Iterator[list[Any]]:
    yield from [["asset", "object", "amount"], *deployment["cells"]]


def action_rows(game: MatrixGame, deployment: Json) -> Iterator[list[Any]]:
    yield from [["action"], [deployment["action"]]]


class _Labels:
    """The `label` column, which is added only if some target has a label."""

    def __init__(self, targets: Sequence[Target]) -> None:
        self._labels = {target.id: target.label for target in targets if target.label}
        self.heading = ["label"] if self._labels else []

    def of(self, target: str) -> list[str]:
        return [self._labels.get(target, "")] if self._labels else []
