"""Changes to a roster game: other counts and floors, tours and flights that are gone, and a roster that is kept."""

from dataclasses import replace

import orjson

from app.base import Json
from app.games.base import some_of
from app.games.changes import SchedulesChanges
from app.games.faults import Faults
from app.games.references import References
from app.plans.revisions.kept import Kept, Tours
from app.plans.revisions.legality import roster_allows
from app.plans.revisions.reviser import After, Before, Reviser, remaining_targets
from app.plans.revisions.underway import flown, has_begun, units_away


def _check(before: Before, changes: References) -> None:
    targets, sent = before.names("targets", "target"), changes.game
    changes.keyed(before.names("resources", "resource"), (), sent, "counts")
    changes.keyed(targets, (), sent, "min_coverage")
    changes.listed(targets, (), sent, "remove_targets")
    changes.listed(before.names("schedules", "schedule"), (), sent, "remove_schedules")
    if sent.get("now") is not None and sent.get("keep") is None:
        changes.fault(("now",), "This needs `keep`: the named deployment that is being carried out.")
    elif sent.get("now") is not None and not any(each.get("start") for each in before.game["schedules"]):
        changes.fault(("now",), "No schedule of this game has a `start`, so none can be told to have begun.")


def _apply(before: Before, changes: SchedulesChanges, faults: Faults) -> After:
    """Apply the changes. Unchanged parts keep their JSON, so that a comparison shows whether anything changed."""
    posted, held = _apart_from_kept(before)
    cancelled, counts, floors = set(changes.remove_targets or ()), changes.counts or {}, changes.min_coverage or {}
    for target in sorted(cancelled & floors.keys()):
        faults.add(("min_coverage", target), "This target is also in `remove_targets`.")
    gone = {each["id"] for each in posted["schedules"] if not cancelled.isdisjoint(each["targets"])}
    game = _without(posted, gone.union(changes.remove_schedules or ()))
    game["targets"] = [_with_floor(each, floors.get(each["id"])) for each in remaining_targets(game, cancelled, faults)]
    game["resources"] = [each | {"count": counts.get(each["id"], each["count"])} for each in game["resources"]]

    in_force = {each["id"]: each.get("min_coverage", 0) for each in before.game["targets"]}
    changed, kept = not floors.items() <= in_force.items(), None
    if before.named or before.kept:
        game, kept = _keeping(before, posted, held, game, changes)
        changed |= changes.keep is not None and _tours(kept) not in (_pairs(held), _tours(before.kept))
    changed |= game != posted
    game = game | {"resources": [_with_kept_units(each, kept, faults) for each in game["resources"]]}
    return After(game=game, changed=changed, kept=kept)


def _keeping(before: Before, posted: Json, held: Tours, game: Json, changes: SchedulesChanges) -> tuple[Json, Kept]:
    """Return the changed `game` without the tours and floors that it is too late for, and what is kept."""
    earlier, roster, last_seen = before.kept, held, posted
    # What has begun stays begun, also if the clock has since passed midnight.
    now = max(filter(None, (changes.now, earlier.now if earlier else None)), default=None)
    missed, away = (earlier.missed, earlier.away) if earlier else ({}, {})
    if before.named:
        roster, drawn_for = before.named.deployment["assignments"], orjson.loads(before.named.request)["game"]
        missed, last_seen = _missed(game, drawn_for, roster, missed), posted if earlier else drawn_for
    newly_away = units_away(last_seen, game, roster, now, changes)
    away = {
        each["id"]: tours
        for each in game["resources"]
        if (tours := [*away.get(each["id"], ()), *newly_away[each["id"]]][: each["count"]])
    }
    kept = _kept(game, changes.keep or (earlier.name if earlier else ""), roster, now)
    game = _from_now(game, kept, now) if now else game
    settled = {*(changes.min_coverage or ()), *(changes.remove_targets or ())}
    missed = {name: floor for name, floor in missed.items() if name not in settled}
    past = [name for name in flown(last_seen, game, newly_away, now) if name not in settled and name not in missed]
    lifted = dict.fromkeys(past, 0)
    game = game | {"targets": [_with_floor(each, lifted.get(each["id"])) for each in game["targets"]]}
    return game, replace(kept, missed=missed, away=away, flown=past)


def _apart_from_kept(before: Before) -> tuple[Json, Tours]:
    """Undo an earlier `keep`. Return the game as it was asked for, and the tours that were kept."""
    if before.kept is None:
        return before.game, {}
    resources, held = [], {}
    for each in before.game["resources"]:
        own, fixed = before.kept.of(each["id"]), each.get("fixed") or []
        held[each["id"]] = [name for name in fixed if name in own]
        posted = each | {"count": each["count"] + len(before.kept.away.get(each["id"], ()))}
        resources.append(posted | {"fixed": [name for name in fixed if name not in own]} if own else posted)
    targets = [_with_floor(each, before.kept.missed.get(each["id"])) for each in before.game["targets"]]
    return before.game | {"resources": resources, "targets": targets}, held


def _without(game: Json, schedules: set[str]) -> Json:
    def pruned(resource: Json) -> Json:
        lists = (field for field in ("schedules", "fixed") if resource.get(field))
        return resource | {field: [name for name in resource[field] if name not in schedules] for field in lists}

    left = [each for each in game["schedules"] if each["id"] not in schedules]
    return game | {"schedules": left, "resources": list(map(pruned, game["resources"]))}


def _with_floor(target: Json, floor: float | None) -> Json:
    return target if floor in (None, target.get("min_coverage", 0)) else target | {"min_coverage": floor}


def _kept(game: Json, name: str, roster: Tours, now: str | None) -> Kept:
    begun = {each["id"]: has_begun(each, now) for each in game["schedules"]}
    kept = Kept(name=name, now=now, started={}, movable={}, removed=[], missed={})
    for each in game["resources"]:
        fixed, allowed = (
            set(each.get("fixed") or ()),
            begun if each.get("schedules") is None else set(each["schedules"]),
        )
        for tour in roster.get(each["id"], ()):
            if tour not in allowed:
                kept.removed.append(tour)
            elif tour not in fixed:
                (kept.started if begun[tour] else kept.movable).setdefault(each["id"], []).append(tour)
    return kept


def _from_now(game: Json, kept: Kept, now: str) -> Json:
    """Drops the schedules that began with nobody on them, and keeps other types off those that began with somebody."""
    begun = {each["id"] for each in game["schedules"] if has_begun(each, now)}
    taken = {each["id"]: kept.of(each["id"]).union(each.get("fixed") or ()) for each in game["resources"]}
    game = _without(game, begun.difference(*taken.values()))
    clashing = game.get("overlap", "forbidden") == "forbidden"
    joinable = {each["id"] for each in game["schedules"] if each["id"] in begun and not (clashing and each["targets"])}

    def barred(resource: Json) -> Json:
        if not (others := joinable - taken[resource["id"]]):
            return resource
        own = resource.get("schedules")
        allowed = [each["id"] for each in game["schedules"]] if own is None else own
        return resource | {"schedules": [name for name in allowed if name not in others]}

    return game | {"resources": list(map(barred, game["resources"]))}


def _missed(game: Json, drawn_for: Json, roster: Tours, earlier: dict[str, float]) -> dict[str, float]:
    """Return the floors under 1 of targets that the roster does not cover, unless they have risen since its draw.

    `earlier` holds the floors that an earlier draw missed.
    """
    taken = {name for _, name in _pairs(roster)}
    covered = {target for each in drawn_for["schedules"] if each["id"] in taken for target in each["targets"]}
    chances = {each["id"]: each.get("min_coverage", 0) for each in drawn_for["targets"]} | earlier
    floors = {each["id"]: each.get("min_coverage", 0) for each in game["targets"] if each["id"] not in covered}
    return {name: floor for name, floor in floors.items() if 0 < floor <= chances.get(name, 0) and floor < 1}


def _with_kept_units(resource: Json, kept: Kept | None, faults: Faults) -> Json:
    """Fixes the tours that have begun, and takes the units that are away off the count. Too few units is a fault."""
    name, posted = resource["id"], resource.get("fixed") or []
    started, movable, away = (
        (tours.get(name, []) for tours in (kept.started, kept.movable, kept.away)) if kept else ([], [], [])
    )
    count, bound = resource["count"] - len(away), len(posted) + len(started)
    beside = f" The count includes {len(away):,} away from base, who are given no tour already." if away else ""
    if bound > count:
        why = " or ".join(["are `fixed`"] * bool(posted) + ["began before `now`"] * bool(started))
        detail = f"{bound:,} of its schedules {why}. Name the one that is given up in `remove_schedules`."
        faults.add(("counts", name), detail + beside)
    elif len(posted) < count < bound + len(movable):
        detail = (
            f"Only {count - len(posted):,} of its {len(started + movable):,} kept schedules can stay. Say whose tour "
            f"is given up, by naming it in `remove_schedules`. They are {some_of(started + movable)}."
        )
        faults.add(("counts", name), detail + beside)
    return resource | {"count": count} | ({"fixed": posted + started} if started else {})


def _tours(kept: Kept | None) -> set[tuple[str, str]]:
    return _pairs(kept.started) | _pairs(kept.movable) if kept else set()


def _pairs(tours: Tours) -> set[tuple[str, str]]:
    return {(resource, name) for resource, names in tours.items() for name in names}


SCHEDULES = Reviser(SchedulesChanges, _check, _apply, roster_allows)
