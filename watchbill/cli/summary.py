"""A result in a few lines."""

from typing import Any

from watchbill.cli.exits import plain

_ALL = " over all targets"
_AMONG = " for the targets that can be covered"
_STOPS = {"finished": "", "time_limit": ", stopped by the time limit", "cancel": ", cancelled"}
_TIES = {
    "against_defender": "the value holds however the attacker breaks them",
    "for_defender": "assumed to go to the defender; if they go against her, the value is {:.6g}",
}


def figures(result: dict[str, Any]) -> list[tuple[str, str]]:
    """Return a result's summary as (name, text) lines.

    It leads with the coverable targets, since the rest give every plan the same figures.
    """
    coverable = result.get("coverable")
    leading = coverable or result
    status = result["status"] + _ALL * bool(coverable) + _STOPS[result["stopped_by"]]
    lines = [
        ("Status", f"{status} ({result['kind']}, {result['algorithm']})"),
        ("Value", f"{leading['value']:.6g}" + " (estimated)" * result["estimated"] + _AMONG * bool(coverable)),
        *([("Ties", _TIES[result["ties"]].format(result["guaranteed_value"]))] if result.get("ties") else []),
        ("Proven bound", f"{leading['bound']:.6g}" + " (with a certificate)" * (result.get("proof") == "certificate")),
        ("Gap", f"{leading['gap']:.1e}" if leading["gap"] else "0"),
        *([("All targets", f"{result['value']:.6g}, with those that nothing can cover")] if coverable else []),
        *([("Compared with", _compared(result["comparisons"]))] if result.get("comparisons") else []),
        ("Solved in", f"{result['seconds']:.2f} s"),
    ]
    if result["attacks"]:
        attack = min(result["attacks"], key=lambda each: each["defender_utility"])
        parts = sorted((part for part in attack if not part.endswith("_utility")), key="attacker_type".__eq__)
        place = [attack[part] for part in parts]
        bare = coverable and result["value"] < coverable["value"]
        lines.append(("Weakest point", plain(", ".join(place)) + (", which nothing can cover" if bare else "")))
    return lines


def _compared(comparisons: list[dict[str, Any]]) -> str:
    values = ((each["name"], each.get("coverable", each["value"])) for each in comparisons)
    return ", ".join(f"{name} {'infeasible' if value is None else format(value, '.6g')}" for name, value in values)
