"""Warnings that say what a value counts on, and why a gap is still open."""

from workers.findings import Findings

_NEAR_TIES = (
    "Precision ran out: some of the attacker's payoffs are so far beyond the rest that attacks which differ may count "
    "as tied. The bound is no better than that of full coverage. Bring his largest payoffs nearer to the rest."
)
_FAVOURED = (
    "This published algorithm counts on the attacker breaking ties in the defender's favour. If he breaks them against "
    "her, this strategy is worth {guaranteed:.6g}. `auto` finds a value that holds however ties are broken."
)
_MARGIN = (
    "The gap stays open because of the margin by which the attacker must prefer one attack. The search reached the "
    "bound only where he is indifferent, or all but so. Making his choice strict costs {cost:.2g}, which is more than "
    "`gap` allows. The value holds however he breaks ties."
)
_BELOW_PRECISION = (
    "Precision ran out: some payoffs or costs are {times:.0e} times the size of the value, so the gap stays open. "
    "The value and the bound hold all the same. Bring the largest nearer to the rest."
)
_UNCLOSED = (
    "Precision ran out before the gap closed: the game's numbers differ too much in size, or the gap asked for is "
    "too small. The value and the bound hold all the same."
)
_COVERABLE = "For the targets that can be covered, the gap is still {gap:.1e}: see `coverable`."


def caveats(findings: Findings, *, exhausted: bool) -> list[str]:
    """`exhausted` is whether an exact method ended by itself, so that more time would not have helped."""
    verdict = findings.claim.verdict
    assumed = [_FAVOURED.format(guaranteed=verdict.guaranteed)] if verdict.ties == "for_defender" else []
    return assumed + _open_gap(findings, exhausted)


def _open_gap(findings: Findings, exhausted: bool) -> list[str]:
    claim, verdict = findings.claim, findings.claim.verdict
    if verdict.near_ties:
        return [_NEAR_TIES]
    if claim.gap <= findings.gap:
        return []
    found = list(verdict.gap_causes)
    if findings.open_by_margin:
        found.append(_MARGIN.format(cost=claim.bound - verdict.merit))
    if findings.below_precision:
        size = max(abs(verdict.merit), abs(claim.bound), verdict.magnitudes.smallest)
        found.append(_BELOW_PRECISION.format(times=verdict.magnitudes.largest / min(size, abs(verdict.merit) or size)))
    if (exhausted or verdict.wide) and not found:
        found.append(_UNCLOSED)
    return found if verdict.coverable is None else [*found, _COVERABLE.format(gap=claim.gap)]
