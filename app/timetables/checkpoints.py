"""A checkpoint: the part of a screening game that no flight table holds."""

from typing import Any

# Capacity is a share of the busiest window's arrivals, so that it suits any airport. All of it is invented.
_METHODS = ["weapon-on-body", "weapon-in-bag", "explosive"]
_LEVELS = {"trusted": (0.35, 0.05), "regular": (0.55, 0.35), "unknown": (0.08, 0.25), "selectee": (0.02, 0.35)}
_RESOURCES = {
    "metal-detector": (1.0, (0.45, 0.0, 0.02)),
    "x-ray": (1.0, (0.0, 0.6, 0.25)),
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

DEFAULT_SHARES = {level: share for level, (share, _) in _LEVELS.items()}


def invented(peak: int) -> dict[str, Any]:
    """The fields of a game, for a checkpoint that can take `peak` people a window."""
    return {
        "attack_methods": _METHODS,
        "risk_levels": [{"id": level, "attacker_probability": prior} for level, (_, prior) in _LEVELS.items()],
        "resources": [
            {"id": name, "capacity": int(share * peak) + 1, "detection": dict(zip(_METHODS, rates, strict=True))}
            for name, (share, rates) in _RESOURCES.items()
        ],
        "teams": [{"id": name, "resources": list(resources)} for name, resources in _TEAMS.items()],
    }
