"""A result in a few lines."""

from typing import Any

from watchbill.cli.exits import plain

_ALL = " over all targets"
_AMONG = " for the targets that can be covered"
_MOST_INPUTS = 3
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
        *_attacker(result),
        ("Proven bound", f"{leading['bound']:.6g}" + " (with a certificate)" * (result.get("proof") == "certificate")),
        ("Gap", f"{leading['gap']:.1e}" if leading["gap"] else "0"),
        *([("All targets", f"{result['value']:.6g}, with those that nothing can cover")] if coverable else []),
        *([("Compared with", _compared(result["comparisons"]))] if result.get("comparisons") else []),
        *(sensitivity_lines(result) if result.get("sensitivity") else []),
        ("Solved in", f"{result['seconds']:.2f} s"),
    ]
    if result["attacks"]:
        attack = min(result["attacks"], key=lambda each: each["defender_utility"])
        parts = sorted((part for part in attack if not part.endswith("_utility")), key="attacker_type".__eq__)
        place = [attack[part] for part in parts]
        bare = coverable and result["value"] < coverable["value"]
        lines.append(("Weakest point", plain(", ".join(place)) + (", which nothing can cover" if bare else "")))
    return lines


def sensitivity_lines(result: dict[str, Any]) -> list[tuple[str, str]]:
    """Return the lines on the `sensitivity` of a result or of a site's day."""
    found = result["sensitivity"]
    among = found.get("among_coverable")
    text = "{mean:.4g} on average, {p05:.4g} in 1 case of 20, {worst:.4g} at worst".format_map(among or found)
    rivals = [each for each in result.get("comparisons") or () if each.get("plan_better_share") is not None]
    shares = ", ".join(f"{each['name']} in {each['plan_better_share']:.1%}" for each in rivals)
    inputs = ", ".join(f"{_input(each)} ({each['share']:.1%})" for each in found["inputs"][:_MOST_INPUTS])
    return [
        ("Inputs off", text + _AMONG * bool(among)),
        *([("Better than", f"{shares} of cases")] if rivals else []),
        *([("Worth knowing", plain(inputs))] if inputs else []),
    ]


def _input(ranked: dict[str, Any]) -> str:
    return " ".join(str(part) for field, part in ranked.items() if field != "share")


def _attacker(result: dict[str, Any]) -> list[tuple[str, str]]:
    """Return the lines on an attacker who has payoffs of his own."""
    lines = [("Ties", _TIES[result["ties"]].format(result["guaranteed_value"]))] if result.get("ties") else []
    if not (found := result.get("robustness")):
        return lines
    if error := found["attacker_error"]:
        lines = [("Guaranteed", f"the value and the bound hold if each of his payoffs is off by up to {error:.6g}")]
    lines.append(("Attacker off", ", ".join(f"{each['value']:.6g} at {each['share']:.0%}" for each in found["errors"])))
    if maximin := found["maximin"]:
        doubt = "" if maximin["proven"] else f" (not proven best; at most {maximin['bound']:.6g})"
        lines.append(("Maximin plan", f"{maximin['value']:.6g} whatever he does{doubt}"))
    return lines


def _compared(comparisons: list[dict[str, Any]]) -> str:
    values = ((each["name"], each.get("coverable", each["value"])) for each in comparisons)
    return ", ".join(f"{name} {'infeasible' if value is None else format(value, '.6g')}" for name, value in values)
