"""What a plan gains over simpler ways, from its result's `comparisons`."""

from app.base import Json
from app.report.numbers import figure, percent
from app.report.parts import Bars, Gain

WAYS = {
    "per_risk_level": "screening by risk level alone",
    "uniform": "screening everyone alike",
    "at_random": "placing units at random",
    "fixed": "a plan that never varies",
}
_LEADING = ("uniform", "at_random", "per_risk_level", "fixed")
_SAME = 1e-3
"""Values within this share of each other are not told apart."""


def gain_of(result: Json, *, ruled: bool = False) -> Gain | None:
    """Compare the plan with simpler ways, over the coverable targets. Return None if there are no comparisons.

    `ruled` says that the game bars some people from some teams.
    """
    if not (comparisons := result.get("comparisons")):
        return None
    coverable = bool(result.get("coverable"))
    own = (result["coverable"] if coverable else result)["value"]
    values = {each["name"]: each.get("coverable" if coverable else "value") for each in comparisons}
    known = {name: value for name, value in values.items() if value is not None}
    leading = next((name for name in _LEADING if name in known), None)
    headline = _sentence(own, known[leading], WAYS[leading]) if leading else "No simpler way keeps the rules"
    unproven = [each["name"] for each in comparisons if each.get("found") is not None]
    if leading in unproven:
        headline += ", at the best that it could be"
    notes = [
        "Expected outcome of an attack, with the same means.",
        "For the targets that can be covered." * coverable,
        "Alike means as far as the rules allow." * ruled,
        *(f"{WAYS[name].capitalize()} cannot keep the game's rules." for name in values if name not in known),
        *(f"The figure for {WAYS[name]} is the best that it could be, and may not be reached." for name in unproven),
    ]
    ranked = [("this plan", own), *sorted(((WAYS[n], value) for n, value in known.items()), key=lambda way: -way[1])]
    bars = [(way.capitalize(), value) for way, value in ranked]
    return Gain(headline, outcome_bars("What it is worth", " ".join(filter(None, notes)), bars))


def outcome_bars(title: str, note: str, values: list[tuple[str, float]]) -> Bars:
    """Chart labelled values. The greater the loss, the longer the bar."""
    bars = [(label, -value, f"{'loses' if value <= 0 else 'gains'} {figure(abs(value))}") for label, value in values]
    return Bars.scaled(title, note, bars)


def _sentence(own: float, other: float, way: str) -> str:
    if abs(own - other) <= _SAME * max(abs(own), abs(other)):
        return f"No better than {way}"
    if own < other:
        return f"Worse than {way}, by {figure(other - own)}"
    return (
        f"{percent(1 - own / other)} less loss than {way}"
        if own <= 0
        else f"Better than {way}, by {figure(own - other)}"
    )
