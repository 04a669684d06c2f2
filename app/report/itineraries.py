"""Presents a roster for those who carry it out, with each tour's start and legs."""

from app.base import Json
from app.games.schedules import Schedule, SchedulesGame
from app.games.staffing import StaffingGame
from app.report.parts import Table, shown_names


class Itineraries:
    """Formats a game's tours, using their labels where they have them."""

    def __init__(self, game: SchedulesGame | StaffingGame) -> None:
        self.schedules = {schedule.id: schedule for schedule in game.schedules}
        self._shown = shown_names(game.targets)
        self.described = any(each.label for each in game.targets) or any(
            each.label or each.start for each in game.schedules
        )
        """Whether the game has any labels or start times to show besides ids."""

    def legs(self, tour: Schedule) -> list[str]:
        return [self._shown[target] for target in tour.targets]

    def tables(self, deployment: Json) -> list[Table]:
        return [self._table(resource, taken) for resource, taken in deployment["assignments"].items()]

    def _table(self, resource: str, taken: list[str]) -> Table:
        tours, note = [self.schedules[name] for name in taken], f"Units deployed: {len(taken):,}"
        if not self.described:
            return Table(resource, note, ["Schedule", "Protects"], [[t.id, ", ".join(t.targets)] for t in tours])
        rows = [
            [tour.start or "", "\n".join(filter(None, [tour.label, tour.id])), "\n".join(self.legs(tour))]
            for tour in sorted(tours, key=lambda tour: tour.start or "")
        ]
        return Table(resource, note, ["Start", "Schedule", "Legs"], rows)
