"""Warnings that say what a value counts on, and why a gap is still open."""

from app.base.notices import Notice, notice
from workers.findings import Findings

_NEAR_TIES = (
    "Precision ran out: some of the attacker's payoffs are so much larger than the rest that different attacks may "
    "count as tied. The bound is only the value of covering every target. Reduce the attacker's largest payoffs."
)
_FAVOURED = (
    "This published algorithm counts on the attacker breaking ties in the defender's favour. If he breaks them against "
    "her, this strategy is worth {guaranteed:.6g}. `auto` finds a value that holds however ties are broken."
)
_MARGIN = (
    "The gap stays open because of the margin by which the attacker must prefer one attack. The search reached the "
    "bound only with plans that leave attacks tied or nearly tied. Breaking the tie costs {cost:.2g}, which is more "
    "than `gap` allows. The value holds however the attacker breaks ties."
)
_BELOW_PRECISION = (
    "Precision ran out: some payoffs or costs are {times:.0e} times the size of the value, so the gap stays open. "
    "The value and the bound still hold. Reduce the largest payoffs or costs."
)
_UNCLOSED = (
    "Precision ran out before the gap closed: the game's numbers differ too much in size, or the gap asked for is "
    "too small. The value and the bound still hold."
)
_COVERABLE = "For the targets that can be covered, the gap is still {gap:.1e}: see `coverable`."


def caveats(findings: Findings, *, exhausted: bool) -> list[Notice]:
    """Return the warnings about ties and the gap. `exhausted` says that more time would not have helped."""
    verdict = findings.claim.verdict
    if verdict.ties != "for_defender":
        return _open_gap(findings, exhausted)
    return [notice("favourable_ties", _FAVOURED.format(guaranteed=verdict.guaranteed)), *_open_gap(findings, exhausted)]


def _open_gap(findings: Findings, exhausted: bool) -> list[Notice]:
    claim, verdict = findings.claim, findings.claim.verdict
    if verdict.near_ties:
        return [notice("gap_near_ties", _NEAR_TIES)]
    if claim.gap <= findings.gap:
        return []
    found = list(verdict.gap_causes)
    if findings.open_by_margin:
        found.append(notice("gap_tie_margin", _MARGIN.format(cost=claim.bound - verdict.merit)))
    if findings.below_precision:
        size = max(abs(verdict.merit), abs(claim.bound), verdict.magnitudes.smallest)
        times = verdict.magnitudes.largest / min(size, abs(verdict.merit) or size)
        found.append(notice("gap_large_payoffs", _BELOW_PRECISION.format(times=times)))
    if (exhausted or verdict.wide) and not found:
        found.append(notice("gap_precision", _UNCLOSED))
    if verdict.coverable is not None:
        found.append(notice("gap_coverable", _COVERABLE.format(gap=claim.gap)))
    return found
