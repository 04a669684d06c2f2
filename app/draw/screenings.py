"""Plans that send people through teams."""

from dataclasses import dataclass

import numpy as np

from app.arrays import Ints, runs
from app.draw.nested import NestedTables
from app.draw.plan import Json, Plan
from app.draw.repaired import Repaired
from app.draw.tables import Tables

Lottery = Tables | NestedTables | Repaired


@dataclass(frozen=True, kw_only=True)
class ScreeningPlan(Plan):
    windows: list[str]
    teams: list[str]
    window: Ints
    """(categories,), sorted."""
    targets: list[str]
    """(categories,), like the next."""
    levels: list[str]
    lottery: Lottery

    def window_ids(self) -> list[str]:
        return self.windows

    def rows(self, window: int | None) -> int:
        return len(self.window) + len(self.windows) if window is None else int((self.window == window).sum()) + 1

    def sample(self, rng: np.random.Generator, count: int, window: int | None) -> list[Json]:
        wanted = list(range(len(self.windows))) if window is None else [window]
        cells = self.lottery.draw(rng, np.tile(wanted, count))
        heads = (np.diff(cells.screening, prepend=-1) != 0) | (np.diff(cells.category, prepend=-1) != 0)
        splits: list[dict[str, int]] = []
        for head, team, people in zip(heads.tolist(), cells.team.tolist(), cells.people.tolist(), strict=True):
            if head:
                splits.append({self.teams[team]: people})
            else:
                splits[-1][self.teams[team]] = people
        targets, levels = self.targets, self.levels
        rows = [
            {"target": targets[category], "risk_level": levels[category], "teams": split}
            for category, split in zip(cells.category[heads].tolist(), splits, strict=True)
        ]
        spans = runs(cells.screening[heads], count * len(wanted))
        return [
            {"windows": [{"id": self.windows[each], "assignments": rows[next(spans)]} for each in wanted]}
            for _ in range(count)
        ]
