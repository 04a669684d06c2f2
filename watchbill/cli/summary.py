"""A result in a few lines."""

from typing import Any

from watchbill.cli.exits import plain

_STOPS = {"finished": "", "time_limit": ", stopped by the time limit", "cancel": ", cancelled"}


def figures(result: dict[str, Any]) -> list[tuple[str, str]]:
    lines = [
        ("Status", f"{result['status']}{_STOPS[result['stopped_by']]} ({result['kind']}, {result['algorithm']})"),
        ("Value", f"{result['value']:.6g}" + " (estimated)" * result["estimated"]),
        ("Proven bound", f"{result['bound']:.6g}"),
        ("Gap", f"{result['gap']:.1e}" if result["gap"] else "0"),
        ("Solved in", f"{result['seconds']:.2f} s"),
    ]
    if result["attacks"]:
        attack = min(result["attacks"], key=lambda each: each["defender_utility"])
        place = [attack[part] for part in ("target", "action", "window", "method", "attacker_type") if part in attack]
        lines.append(("Weakest point", plain(", ".join(place))))
    return lines
