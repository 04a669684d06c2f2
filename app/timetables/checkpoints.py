"""A checkpoint: the part of a screening game that no flight table holds."""

import json
from typing import Any

from app.intake.decoding import parse
from app.intake.requests import read_request
from app.problems import Problem
from app.schemas.faults import Faults, refuse
from app.schemas.references import References
from app.settings import Limits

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

INVENTED_SHARES = {level: share for level, (share, _) in _LEVELS.items()}


def invented(hourly_peak: int, minutes: int, peak: int) -> dict[str, Any]:
    """The fields of a game. Its basic lanes can always take the `peak` of a window."""
    return {
        "attack_methods": _METHODS,
        "risk_levels": [{"id": level, "attacker_probability": prior} for level, (_, prior) in _LEVELS.items()],
        "resources": [
            {
                "id": name,
                "capacity": max(round(share * hourly_peak * minutes / 60), peak if name in _TEAMS["basic"] else 1),
                "detection": dict(zip(_METHODS, rates, strict=True)),
            }
            for name, (share, rates) in _RESOURCES.items()
        ],
        "teams": [{"id": name, "resources": list(resources)} for name, resources in _TEAMS.items()],
    }


def read(content: bytes, minutes: int, limits: Limits) -> tuple[dict[str, Any], dict[str, float]]:
    """A checkpoint file's fields of a game, with capacities for a window of `minutes`; and each level's share."""
    try:
        fields, shares = _checked(content, limits)
    except Problem as problem:
        errors = [(error["pointer"].removeprefix("/game"), error["detail"]) for error in problem.errors]
        if not errors:
            raise
        first = ": ".join(filter(None, errors[0]))
        listed = [{"pointer": pointer, "detail": f"In the checkpoint: {detail}"} for pointer, detail in errors]
        raise Problem("invalid_request", f"The checkpoint is invalid. {first}", {"errors": listed}) from None
    for resource in fields["resources"]:
        resource["capacity"] = min(int(resource["capacity"]) * minutes // 60, 10**9)
    return fields, {level["id"]: share for level, share in zip(fields["risk_levels"], shares, strict=True)}


def _checked(content: bytes, limits: Limits) -> tuple[dict[str, Any], list[float]]:
    """It is checked as the game that it would make with one flight and nobody on it."""
    fields = parse(content, limits, faults := Faults())
    if not isinstance(fields, dict):
        refuse((), "This should be an object with attack_methods, risk_levels, resources and teams.")
    references, shares = References(fields, faults), []
    references.sum_to_one("risk_levels", "share")
    for path, level in references.entries("risk_levels"):
        shares.append(level.pop("share", None))
        if type(shares[-1]) not in (int, float) or not 0 <= shares[-1] <= 1:
            references.fault((*path, "share"), "This should be the level's share of passengers, from 0 to 1.")
    for name in fields.keys() & {"targets", "windows"}:
        references.fault((name,), "This comes from the flight table. Leave it out.")
    faults.raise_any()
    empty = {"targets": [{"id": "any", "loss": 1}], "windows": [{"id": "any", "arrivals": {}}]}
    read_request(json.dumps({"game": {**fields, "kind": "screening", **empty}}).encode(), limits)
    fields.pop("kind", None)
    return fields, shares
