"""How far a plan can be trusted, from its result's `sensitivity` and `robustness`."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from app.base import Json
from app.report.gain import WAYS, outcome_bars
from app.report.numbers import figure, percent
from app.report.parts import Bars, Gain, Trust
from app.report.summary import outcome

_LEADING_ERROR = 0.05
_SAME = 1e-3
"""Values within this share of each other are not told apart."""
_MOST_INPUTS = 6


class Words(NamedTuple):
    """What a page calls the things that may be attacked, and what is at stake in them."""

    target: str = "target"
    stake: str = "payoffs"
    stakes: str = "payoffs"


def trust_of(
    result: Json,
    shown: Mapping[str, str] | None = None,
    *,
    has_rates: bool = False,
    types: int = 1,
    words: Words = Words(),  # noqa: B008  It is a tuple.
) -> Trust:
    """`shown` has the targets' labels. `has_rates` and `types` say which inputs the game has besides payoffs."""
    robustness = _robustness(result) if result.get("robustness") else None
    if not (found := result.get("sensitivity")):
        return Trust(robustness=robustness)
    # The shares are about the coverable targets, so a page that does not lead with those leaves them out.
    has_shares = bool(result.get("coverable")) == bool(found.get("among_coverable"))
    return Trust(
        robustness=robustness,
        sensitivity=_sensitivity(result, _sizes(found["uncertainty"], has_rates, types, words), has_shares, words),
        inputs=_inputs(found, shown or {}, words) if found["inputs"] and has_shares else None,
    )


def _robustness(result: Json) -> Gain:
    errors, maximin = result["robustness"]["errors"], result["robustness"]["maximin"]
    leading = next(each["value"] for each in errors if each["share"] == _LEADING_ERROR)
    headline = f"If the attacker's payoffs are off by 5%, this plan's worst case is an expected {outcome(leading)}."
    error = result["robustness"]["attacker_error"]
    bars = [(f"As planned: off by {figure(error)}" if error else "As planned", result["value"])]
    bars += [(f"Off by {100 * each['share']:g}%", each["value"]) for each in errors]
    notes = ["Each of his expected payoffs may be off by that share of their range."]
    if errors[0]["attacker_error"] is not None:
        notes.append(f"In his own units that is {_listed([figure(each['attacker_error']) for each in errors])}.")
    if maximin is None:
        when = "before the job was cancelled" if result["stopped_by"] == "cancel" else "in time"
        notes.append(f"The plan that assumes nothing about him was not found {when}.")
    else:
        bars.append(("A plan that assumes nothing", sure := maximin["value"]))
        if sure - leading > _SAME * max(abs(sure), abs(leading)):
            headline += f" A plan that assumes nothing about him is better than that: an expected {outcome(sure)}."
        notes.append("The plan that assumes nothing takes him to want only your loss, so it holds whatever he does.")
        if not maximin["proven"]:
            notes.append(f"It is not proven best: another might reach an expected {outcome(maximin['bound'])}.")
    return Gain(headline, outcome_bars("If the attacker is not quite known", " ".join(notes), bars))


def _sensitivity(result: Json, sizes: str, has_shares: bool, words: Words) -> Gain:
    apart, found = bool(result.get("coverable")), result["sensitivity"]

    def leading(figures: Json) -> Json:
        spread = figures["among_coverable"] if apart else figures
        return {name: max(_rough(spread[name]), spread["worst"]) for name in ("mean", "p05")} | {
            "worst": spread["worst"]
        }

    own, stated = leading(found), (result.get("coverable") or result)["value"]
    rivals = [each for each in result.get("comparisons") or () if each.get("mean") is not None]
    rivals.sort(key=lambda each: -leading(each)["mean"])
    headline = (
        f"If the inputs are off, expect a {outcome(own['mean'])} on average, where the plan states a {outcome(stated)}"
    )
    if rivals and has_shares:
        headline += f"; it beats {WAYS[rivals[0]['name']]} in {_of_cases(rivals[0]['plan_better_share'])}"
    bars = [
        ("As stated", stated),
        ("On average", own["mean"]),
        ("1 case in 20", own["p05"]),
        ("At worst", own["worst"]),
    ]
    bars += [(f"{WAYS[each['name']].capitalize()}, on average", leading(each)["mean"]) for each in rivals]
    doubt = _rough(2 * found["standard_error"], 1)
    is_rough = doubt > 0.01 * abs(own["mean"])
    error = (result.get("robustness") or {}).get("attacker_error")
    notes = [
        f"Here {sizes}. The plan stays as it is, and the attacker knows the truth.",
        f"Beyond that, each of his expected payoffs may still be off by {figure(error)}." if error else "",
        f"For the {words.target}s that can be covered." * apart,
        f"The average is sampled, and is good to about {figure(doubt)}." * (has_shares and is_rough),
        *(f"For {WAYS[each['name']]}, it is the best plan found." for each in rivals if each.get("found") is not None),
    ]
    return Gain(f"{headline}.", outcome_bars("How far to trust it", " ".join(filter(None, notes)), bars))


def _rough(sampled: float, digits: int = 3) -> float:
    """Drop the digits that the samples cannot vouch for."""
    return float(f"{sampled:.{digits}g}")


def _of_cases(share: float) -> str:
    return (
        "over 99% of cases" if share > 0.99 else "under 1% of cases" if share < 0.01 else f"{percent(share)} of cases"
    )


def _sizes(sizes: Json, has_rates: bool, types: int, words: Words) -> str:
    parts = [f"each {words.target}'s {words.stake} may be off by a factor of {sizes['loss_factor']:g}"]
    parts += [f"each detection rate by {100 * sizes['detection']:g} points"] * has_rates
    parts += [f"each attacker probability by a factor of {sizes['prior_factor']:g}"] * (types > 1)
    return _listed(parts)


def _inputs(found: Json, shown: Mapping[str, str], words: Words) -> Bars:
    note = (
        f"On average the plan falls short of its stated value by {figure(_rough(found['shortfall']))}. "
        "This much of that goes if one input proves to be as stated."
    )
    bars = [
        (_name(each, shown, words), each["share"], percent(each["share"])) for each in found["inputs"][:_MOST_INPUTS]
    ]
    return Bars("What it would pay most to know better", note, bars)


def _name(ranked: Json, shown: Mapping[str, str], words: Words) -> str:
    match ranked["input"]:
        case "losses":
            return f"All {words.target}s' {words.stakes}"
        case "loss":
            whose = f" for {ranked['attacker_type']}" if "attacker_type" in ranked else ""
            return f"{words.stake.capitalize()} of {shown.get(ranked['target'], ranked['target'])}{whose}"
        case "detection":
            return f"Detection of {ranked['method']} by {ranked.get('resource') or ranked['team']}"
    return f"Attacker probability of {ranked['attacker_type']}"


def _listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
