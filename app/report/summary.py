"""A result's value and bound, in plain words."""

from dataclasses import dataclass

from app.base import Json
from app.report.numbers import figure


@dataclass(frozen=True, kw_only=True)
class ValueSummary:
    """What the top of a page says."""

    heading: str
    headline: str
    meaning: str
    proof: str
    out_of_reach: str = ""

    @classmethod
    def against_an_attacker(
        cls, result: Json, *, includes: str = "", uncoverable: int = 0, zero_sum: bool = True
    ) -> "ValueSummary":
        """Summarise a result. It leads with the coverable targets, since the rest give every plan the same figures."""
        coverable = result.get("coverable")
        value, bound = ((coverable or result)[name] for name in ("value", "bound"))
        meaning = [
            "For the targets that can be covered." if coverable else "",
            "On average, against an attacker who knows this strategy but not the day's draw.",
            "" if zero_sum else "He goes by payoffs of his own, and may pass over the attack that would cost you most.",
            "" if zero_sum else _ties(result),
            includes and f"It includes {includes}.",
            "It is estimated from samples." if result["estimated"] else "",
        ]
        limit = f"loses less than {figure(-bound)}" if bound <= 0 else f"gains more than {figure(bound)}"
        if error := (result.get("robustness") or {}).get("attacker_error"):
            limit += f" for certain at an error of {figure(error)}"
        checkable = " Anyone can check this from the certificate." if result.get("proof") == "certificate" else ""
        return cls(
            heading="Worst case" if zero_sum else "Expected outcome",
            headline=f"Expected {outcome(value, of=False)}",
            meaning=" ".join(filter(None, meaning)),
            proof=f"It is proven that no plan {limit}.{checkable}",
            out_of_reach=_out_of_reach(result, uncoverable) if coverable else "",
        )


def _ties(result: Json) -> str:
    if error := (result.get("robustness") or {}).get("attacker_error"):
        return f"The figure is guaranteed if each of his expected payoffs is off by at most {figure(error)}."
    if result.get("ties") == "against_defender":
        return "The figure holds however he chooses among attacks that are equally good for him."
    counting = "The figure counts on him choosing, among attacks that are equally good for him, the best for you."
    if (guaranteed := result.get("guaranteed_value")) is None:
        return counting
    return f"{counting} Otherwise it may be an expected {outcome(guaranteed)}."


def _out_of_reach(result: Json, uncoverable: int) -> str:
    worst = outcome(result["value"])
    return (
        f"Nothing can cover {uncoverable:,} of the targets. "
        f"With them, the worst case is an expected {worst}, at {result['attacks'][0]['target']}."
    )


def outcome(value: float, *, of: bool = True) -> str:
    """Put a value in words, such as `loss of 3`."""
    return f"{'loss' if value <= 0 else 'gain'}{' of' * of} {figure(abs(value))}"
