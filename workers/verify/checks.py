"""The checks of a certificate, each with its outcome in plain words."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pkgutil import resolve_name
from typing import Any, Literal

from app.base import Json
from app.kinds import KINDS
from workers.audit import tolerances
from workers.audit.bounds import certified_bound
from workers.audit.claims import allowing_for_rounding, check_bound
from workers.audit.magnitudes import Magnitudes
from workers.audit.verdict import AuditFailure, Verdict, require
from workers.verify.reading import Presented, read_certificate


@dataclass(frozen=True)
class Outcome:
    """One line of what `verify` prints."""

    subject: str
    status: Literal["holds", "fails", "unchecked"]
    words: str


def verify(body: bytes) -> list[Outcome]:
    """Check a certificate's JSON, and return each check's outcome. Raises `invalid_request` if it is malformed."""
    presented = read_certificate(body)
    game, sent = presented.request.game, presented.sent
    try:
        require(
            not sent["result"]["deployments"], "the result lists deployments, which a certificate does not vouch for"
        )
        verdict: Verdict = resolve_name(KINDS[game.kind].verifier)(game, sent)
    except AuditFailure as fault:
        return [Outcome("Strategy", "fails", _sentence(fault))]
    # Releases before the field `ties` always gave ties to the defender.
    if sent["result"].get("ties") != "against_defender":
        verdict = verdict.counting_on_ties()
    outcomes = [Outcome("Strategy", "holds", "It keeps every rule of the game.")]
    if verdict.unchecked:
        outcomes = [Outcome("Strategy", "unchecked", verdict.unchecked)]
    for subject, check in (("Value", _value), ("Bound", _bound), ("Gap", _gap), ("Game", _game)):
        try:
            outcomes.append(Outcome(subject, *check(presented, verdict)))
        except AuditFailure as fault:
            outcomes.append(Outcome(subject, "fails", _sentence(fault)))
    return outcomes


Said = tuple[Literal["holds", "unchecked"], str]


def _value(presented: Presented, verdict: Verdict) -> Said:
    result = presented.sent["result"]
    _require_near(verdict.magnitudes, result["value"], verdict.value, "the result states a value of")
    if "coverable" in result:
        require(not (result["coverable"] and verdict.coverable is None), "the game has no `coverable` figures")
        if verdict.coverable is not None:
            require(result["coverable"], "the `coverable` figures are missing")
            _require_near(
                verdict.magnitudes, result["coverable"]["value"], verdict.coverable, "`coverable` states a value of"
            )
    _check_ties(result, verdict)
    for place in _differences(result["strategy"], verdict.strategy, "/result/strategy"):
        raise AuditFailure(f"{place} is not what the strategy and the game give")
    complete = len(result["attacks"]) == len(verdict.attacks)
    require(complete, "`attacks` does not have one best response for each attacker type")
    for named, best in zip(result["attacks"], verdict.attacks, strict=True):
        _check_reply(verdict, named, best)
    others = "" if verdict.coverable is None else f", and {verdict.coverable:.8g} over the targets that can be covered"
    if verdict.ties == "against_defender":
        others = ", however the attacker breaks ties"
        others += f", and even if each of his expected payoffs is off by {verdict.error:.8g}" if verdict.error else ""
    elif verdict.ties:
        others = f" if the attacker breaks ties in the defender's favour, and {verdict.guaranteed:.8g} if against her"
    what = "The purchase costs" if verdict.sense < 0 else "Against the best response it is worth"
    return "holds", f"{what} {verdict.value:.8g}{others}."


def _check_ties(result: Json, verdict: Verdict) -> None:
    ties, guaranteed = result.get("ties"), result.get("guaranteed_value")
    if verdict.guaranteed is None:
        require(ties is None and guaranteed is None, "only a general-sum game has `ties` and `guaranteed_value`")
    elif guaranteed is not None:
        _require_near(verdict.magnitudes, guaranteed, verdict.guaranteed, "the result states a guaranteed value of")


def _check_reply(verdict: Verdict, named: Json, best: Json) -> None:
    """Check the attack that the result names. Of several attacks that tie, it may name any."""
    utility, sizes = named["defender_utility"], verdict.magnitudes
    _require_near(sizes, utility, best["defender_utility"], "`attacks` states a best response worth")
    found = None
    if verdict.reply and named.get("attacker_type") == best.get("attacker_type"):
        with suppress(LookupError):
            found = verdict.reply(named)
    if found is None:
        raise AuditFailure("`attacks` names an attack that its attacker cannot make")
    _require_near(sizes, utility, found.own, "`attacks` names an attack that it says is worth")
    require(found.tied, "`attacks` names an attack that is not the attacker's best")
    theirs = found.magnitudes or sizes
    _require_near(theirs, named["attacker_utility"], found.theirs, "`attacks` states that the attacker gets")


def _bound(presented: Presented, verdict: Verdict) -> Said:
    sent = presented.sent
    result, proven = sent["result"], None
    claimed = verdict.sense * (result.get("coverable") or result)["bound"]
    # A result from before there were `coverable` figures has a bound on the whole game.
    coverable = verdict.coverable if result.get("coverable") else None
    check_bound(replace(verdict, coverable=coverable, without_ties=None), claimed)
    if result.get("coverable"):
        _require_near(
            verdict.magnitudes, result["bound"], min(claimed, verdict.uncoverable), "the result states a bound of"
        )
    if any(sent[name] is not None for name in ("bound", "attack", "prices")):
        require(None not in (sent["bound"], sent["attack"], sent["prices"]), "`bound`, `attack` or `prices` is missing")
        bound = certified_bound(presented.request.game, sent["attack"], sent["prices"], sent.get("floor_prices") or ())
        proven = allowing_for_rounding(bound, verdict)
        _require_near(verdict.magnitudes, sent["bound"], proven, "the certificate states a bound of")
    if result.get("proof") == "certificate":
        require(proven is not None, "the result claims a certificate, and there is no attack")
        assert proven is not None
        enough = proven - claimed <= 2 * verdict.magnitudes.negligible(claimed)
        require(enough, f"the attack and prices prove only {proven:.12g}, and not {claimed:.12g}")
        among = " for the targets that can be covered" if result.get("coverable") else ""
        return "holds", f"The attack and prices prove that no strategy does better than {claimed:.8g}{among}."
    weaker = "There is no attack that proves it" if proven is None else f"The attack and prices prove only {proven:.8g}"
    return "unchecked", f"{verdict.sense * claimed:.8g} rests on the solver's search. {weaker}."


def _gap(presented: Presented, verdict: Verdict) -> Said:
    result = presented.sent["result"]
    for figures in filter(None, (result, result.get("coverable"))):
        gap = verdict.magnitudes.gap(figures["value"], figures["bound"])
        require(
            abs(figures["gap"] - gap) <= tolerances.GAP_AGREEMENT * gap,
            f"value and bound give a gap of {gap:.3g}, not {figures['gap']:.3g}",
        )
    status = "optimal" if result["gap"] <= presented.request.options.gap else "feasible"
    require(result["status"] == status, f"a gap of {result['gap']:.3g} makes the status {status}")
    return "holds", f"Value and bound are {result['gap']:.2g} apart, so the status is {status}."


def _game(presented: Presented, verdict: Verdict) -> Said:
    if presented.sent.get("digest") is None:
        proven = presented.sent["result"].get("proof") == "certificate"
        require(proven, "the digest is missing, and with it all that would show an edit of the bound")
        return "unchecked", "There is no digest, so an edit that changes no figure would not show."
    require(presented.sent["digest"] == presented.digest, "something was edited after the certificate was made")
    return "holds", "It matches the certificate's digest, as does all the rest."


def _require_near(sizes: Magnitudes, stated: float, found: float, claim: str) -> None:
    most = tolerances.LAST_DIGIT_SHARE * max(abs(found), sizes.smallest)
    near = abs(stated - found) <= 2 * sizes.negligible(found) + min(tolerances.LAST_DIGIT * sizes.largest, most)
    require(near, f"{claim} {stated:.12g}, but it is {found:.12g}")


def _differences(stated: Any, found: Any, place: str) -> Iterator[str]:
    """Yield the paths at which `stated` lacks or contradicts what was `found`."""
    if isinstance(found, dict) and isinstance(stated, dict):
        for key, part in found.items():
            yield from _differences(stated.get(key), part, f"{place}/{key}")
    elif isinstance(found, list) and isinstance(stated, list) and len(stated) == len(found):
        for index, part in enumerate(found):
            yield from _differences(stated[index], part, f"{place}/{index}")
    elif isinstance(found, float) and isinstance(stated, int | float):
        if not abs(stated - found) <= tolerances.AGREEMENT * max(abs(found), 1):
            yield place
    elif stated != found:
        yield place


def _sentence(fault: AuditFailure) -> str:
    return f"{str(fault)[:1].upper()}{str(fault)[1:]}."
