"""A checkpoint: the part of a screening game that no flight table holds."""

import json
from collections import Counter

import numpy as np

from app.base import Json
from app.base.notices import Notice, notice
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.checkpoint import Headroom, InventedFigures
from app.games.faults import Faults, refuse
from app.games.references import References
from app.intake.decoding import parse
from app.intake.requests import read_request
from app.intake.shapes import shaped
from app.plans.arrivals import apportion
from app.timetables.options import ScreeningOptions

# Capacity is a share of the busiest hour's arrivals, so that it suits any airport. All of it is invented.
_METHODS = ["weapon-on-body", "weapon-in-bag", "explosive"]
_LEVELS = {"trusted": (0.35, 0.05), "regular": (0.55, 0.35), "unknown": (0.08, 0.25), "selectee": (0.02, 0.35)}
_RESOURCES = {
    "metal-detector": (1.25, (0.45, 0.0, 0.02)),
    "x-ray": (1.25, (0.0, 0.6, 0.25)),
    "body-scanner": (0.35, (0.8, 0.0, 0.35)),
    "ct-scanner": (0.25, (0.0, 0.85, 0.55)),
    "dog": (0.15, (0.05, 0.05, 0.65)),
    "swab": (0.08, (0.0, 0.0, 0.7)),
    "pat-down": (0.05, (0.85, 0.0, 0.3)),
}
_TEAMS = {
    "basic": ("metal-detector", "x-ray"),
    "basic+dog": ("metal-detector", "x-ray", "dog"),
    "basic+swab": ("metal-detector", "x-ray", "swab"),
    "body": ("body-scanner", "x-ray"),
    "body+dog": ("body-scanner", "x-ray", "dog"),
    "ct": ("metal-detector", "ct-scanner"),
    "body+ct": ("body-scanner", "ct-scanner"),
    "body+ct+dog": ("body-scanner", "ct-scanner", "dog"),
    "full": ("body-scanner", "ct-scanner", "swab", "pat-down"),
}
_WATCHED, _ENHANCED = "selectee", ("body+ct", "body+ct+dog", "full")
_INTRUSIVE, _SPARE_SHARE = "pat-down", 0.02

INVENTED_SHARES = {level: share for level, (share, _) in _LEVELS.items()}
INVENTED_MARKS = {"trusted": ["3"], "regular": ["", "0"], "unknown": [], "selectee": ["1"]}


def invented(hourly_peak: int, windows: list[Counter[str]], options: ScreeningOptions) -> Json:
    """The fields of a game that is feasible for these windows' arrivals by level, whatever the rules and headroom."""
    least = dict.fromkeys(_RESOURCES, 1) | dict.fromkeys(_TEAMS["basic"], max([1, *(each.total() for each in windows)]))
    if options.rules:
        least |= dict.fromkeys(_TEAMS[_ENHANCED[0]], max([1, *(each[_WATCHED] for each in windows)]))
    if terms := headroom({}, options):
        posted = Headroom(**terms).posted_for(np.array(list(least.values())))
        least = dict(zip(least, posted.tolist(), strict=True))
    fields: Json = {
        "attack_methods": _METHODS,
        "risk_levels": [{"id": level, "attacker_probability": prior} for level, (_, prior) in _LEVELS.items()],
        "resources": [
            {
                "id": name,
                "capacity": max(round(share * hourly_peak * options.window_minutes / 60), least[name]),
                "detection": dict(zip(_METHODS, rates, strict=True)),
            }
            for name, (share, rates) in _RESOURCES.items()
        ],
        "teams": [{"id": name, "resources": list(resources)} for name, resources in _TEAMS.items()],
    }
    if options.rules:
        fields["risk_levels"][list(_LEVELS).index(_WATCHED)]["teams"] = list(_ENHANCED)
        fields["resources"][list(_RESOURCES).index(_INTRUSIVE)]["spare_share"] = _SPARE_SHARE
    return fields


def headroom(fields: Json, options: ScreeningOptions) -> Json | None:
    """The game's headroom, given a checkpoint's `fields`. It is required only if somebody has asked for it."""
    usual = Headroom().model_dump(exclude={"required"})
    if not options.headroom:
        return None
    if options.surge is not None:
        return usual | (fields.get("headroom") or {}) | {"surge": options.surge}
    own: Json | None = fields.get("headroom", usual | {"required": False})
    return own


def for_a_site(hourly_peak: int) -> Json:
    """Return the invented checkpoint of a site, with its rules and a record of its figures, for this busiest hour."""
    busiest = Counter(dict(zip(_LEVELS, apportion(hourly_peak, list(INVENTED_SHARES.values())), strict=True)))
    fields = invented(hourly_peak, [busiest], ScreeningOptions(rules=True))
    for level in fields["risk_levels"]:
        level |= {"share": INVENTED_SHARES[level["id"]], "marks": INVENTED_MARKS[level["id"]]}
    return fields | {"invented": _figures(fields)}


def still_invented(checkpoint: Json) -> list[Notice]:
    """Return warnings of the invented figures that a valid checkpoint file still has, whatever it calls things."""
    figures, record = _figures(checkpoint), checkpoint.get("invented")
    if record is None:
        rows = [sorted(rates) for _, rates in _RESOURCES.values()]
        methods = checkpoint["attack_methods"]
        rates = ([(each.get("detection") or {}).get(name, 0) for name in methods] for each in checkpoint["resources"])
        kept = {
            "capacities": 0,
            "rates": sum(sorted(own) in rows for own in rates),
            "risk_levels": sum(tuple(own) in _LEVELS.values() for own in figures["risk_levels"].values()),
        }
    else:
        kept = {part: _count_kept(own, record.get(part, {})) for part, own in figures.items()}
    names = {"rates": "detection rates", "risk_levels": "risk levels"}
    parts = [f"its {name} ({kept[part]} of {len(figures[part])})" for part, name in names.items() if kept[part]]
    text = f"The checkpoint still has invented figures: {' and '.join(parts)}."
    found = [notice("invented_rates", text)] if parts else []
    if count := kept["capacities"]:
        text = f"The checkpoint still has invented capacities ({count} of {(total := len(figures['capacities']))})."
        found.append(notice("invented_capacities", text, count=count, total=total))
    return found


def _figures(checkpoint: Json) -> dict[str, dict[str, list[float]]]:
    """Return a checkpoint's figures in the form of `InventedFigures`. A rate of 0 is no figure."""
    resources, levels = checkpoint["resources"], checkpoint["risk_levels"]
    return {
        "capacities": {each["id"]: [each["capacity"]] for each in resources},
        "rates": {each["id"]: list(filter(None, (each.get("detection") or {}).values())) for each in resources},
        "risk_levels": {each["id"]: [each["share"], each["attacker_probability"]] for each in levels},
    }


def _count_kept(figures: dict[str, list[float]], record: dict[str, list[float]]) -> int:
    """Count the entries that have a figure of their record. One with no record may be a recorded one, renamed."""
    unclaimed = [figure for name, own in record.items() if name not in figures for figure in own]
    return sum(not set(own).isdisjoint(record.get(name, unclaimed)) for name, own in figures.items())


def read(content: bytes, minutes: int, limits: Limits) -> tuple[Json, dict[str, float], list[Notice]]:
    """Return a checkpoint file's fields of a game, each level's share, and warnings of its invented figures.

    The capacities are for a window of `minutes`.
    """
    try:
        fields, shares, record = _checked(content, limits)
    except Problem as problem:
        errors = [(error["pointer"].removeprefix("/game"), error["detail"]) for error in problem.errors]
        if not errors:
            raise
        first = ": ".join(filter(None, errors[0]))
        listed = [{"pointer": pointer, "detail": f"In the checkpoint: {detail}"} for pointer, detail in errors]
        raise Problem("invalid_request", f"The checkpoint is invalid. {first}", {"errors": listed}) from None
    levels = [level | {"share": share} for level, share in zip(fields["risk_levels"], shares, strict=True)]
    notices = still_invented(fields | {"risk_levels": levels, "invented": record})
    for resource in fields["resources"]:
        resource["capacity"] = min(int(resource["capacity"]) * minutes // 60, 10**9)
    return fields, {level["id"]: level["share"] for level in levels}, notices


def _checked(content: bytes, limits: Limits) -> tuple[Json, list[float], Json | None]:
    """It is checked as a game with one flight, and on it one person of each level that has a share."""
    fields = parse(content, limits, faults := Faults())
    if not isinstance(fields, dict):
        refuse((), "This should be an object with attack_methods, risk_levels, resources and teams.")
    references, shares = References(fields, faults), []
    references.sum_to_one("risk_levels", "share")
    for path, level in references.entries("risk_levels"):
        level.pop("marks", None)  # Only a site reads boarding passes.
        shares.append(level.pop("share", None))
        if type(shares[-1]) not in (int, float) or not 0 <= shares[-1] <= 1:
            references.fault((*path, "share"), "This should be the level's share of passengers, from 0 to 1.")
    for name in fields.keys() & {"targets", "windows"}:
        references.fault((name,), "This comes from the flight table. Leave it out.")
    if fields.pop("shifts", None):
        references.fault(("shifts",), "Only a site follows shifts. Load the table into one, or leave them out.")
    if (record := fields.pop("invented", None)) is not None:
        shaped(InventedFigures, record, ("invented",), faults)
    if "window_minutes" in fields:
        references.fault(("window_minutes",), "This is an option of the timetable. Capacities here are for an hour.")
    faults.raise_any()
    levels = (level.get("id") for _, level in references.entries("risk_levels"))
    people = {name: 1 for name, share in zip(levels, shares, strict=True) if share and type(name) is str}
    flight = {"targets": [{"id": "any", "loss": 1}], "windows": [{"id": "any", "arrivals": {"any": people}}]}
    read_request(json.dumps({"game": {**fields, "kind": "screening", **flight}}).encode(), limits)
    fields.pop("kind", None)
    return fields, shares, record
