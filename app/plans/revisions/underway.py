"""What follows from tours being under way: units that are not free, and flights that have flown."""

from app.base import Json
from app.games.changes import SchedulesChanges
from app.plans.revisions.kept import Tours


def has_begun(schedule: Json, now: str | None) -> bool:
    """Say whether the tour starts before `now`. It has not begun if either time is missing."""
    return now is not None and (schedule.get("start") or now) < now


def units_away(before: Json, game: Json, roster: Tours, now: str | None, changes: SchedulesChanges) -> Tours:
    """Return, by resource, the roster's tours that are in `before` but not in `game` and whose units have left base.

    Changes that do not give the time cannot show that a tour has not begun. One that loses only a later leg is then
    taken to have begun, unless it is called off by name. A count that falls with these changes, by more than the tours
    that are called off before they begin, has left such units out already.
    """
    remaining, flights = ({each["id"] for each in game[field]} for field in ("schedules", "targets"))
    lost = {each["id"]: each for each in before["schedules"] if each["id"] not in remaining}
    called_off = set(changes.remove_schedules or ())

    def has_left(tour: Json) -> bool:
        cancelled = [leg not in flights for leg in tour["targets"]]
        may_have = changes.now is None and tour.get("start") and any(cancelled) and not cancelled[0]
        return has_begun(tour, now) or bool(may_have and tour["id"] not in called_off)

    away = {}
    for earlier, resource in zip(before["resources"], game["resources"], strict=True):
        own = [tour for tour in roster.get(resource["id"], ()) if tour in lost]
        out = sorted((tour for tour in own if has_left(lost[tour])), key=lambda tour: tour not in called_off)
        absent_at_base = len(called_off.intersection(own).difference(out))
        away[resource["id"]] = out[max(earlier["count"] - resource["count"] - absent_at_base, 0) :]
    return away


def flown(before: Json, game: Json, away: Tours, now: str | None) -> list[str]:
    """Return the targets with a floor that nobody can cover any more, because their tours began and left `game`."""
    broken = {tour for tours in away.values() for tour in tours}
    begun = [each for each in before["schedules"] if has_begun(each, now) or each["id"] in broken]
    past = {leg for each in begun for leg in each["targets"]}
    past.difference_update(leg for each in game["schedules"] for leg in each["targets"])
    return [each["id"] for each in game["targets"] if each.get("min_coverage") and each["id"] in past]
