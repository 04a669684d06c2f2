"""What a result says of its quality, from an audited value and the bounds at hand."""

from dataclasses import dataclass
from typing import Any

from workers.audit import tolerances
from workers.audit.bounds import Bound
from workers.audit.verdict import Verdict, require


def allowing_for_rounding(certified: Bound, verdict: Verdict) -> float:
    """Return a certificate's bound, raised by its possible rounding error if that is not negligible."""
    return certified.value + certified.rounding * (certified.rounding > verdict.magnitudes.negligible(certified.value))


def check_bound(verdict: Verdict, bound: float) -> None:
    """Raise `AuditFailure` if `verdict.merit` is better than `bound` by more than the tolerance."""
    exact = verdict.merit if verdict.without_ties is None else verdict.without_ties
    slack = max(tolerances.OVERSHOOT * verdict.magnitudes.scale, tolerances.OVERSHOOT_SHARE * abs(bound))
    require(exact - bound <= slack, "the value is better than the bound")


@dataclass(frozen=True)
class Claim:
    """A value and the bound that is reported with it, which is on `verdict.merit` and no less than it."""

    verdict: Verdict
    bound: float
    certified: bool

    @classmethod
    def strongest(cls, verdict: Verdict, certified: Bound | None, searched: float, gap: float) -> "Claim":
        """Choose the bound: the certificate's if it meets `gap` or is as tight, and otherwise the search's."""
        merit, magnitudes = verdict.merit, verdict.magnitudes
        bound, checkable = verdict.best_case, False
        if not verdict.near_ties:
            check_bound(verdict, bound := min(bound, searched))
        elif magnitudes.gap(merit, bound) <= gap and verdict.without_ties is not None:
            # Doubtful ties may have lifted the value to the best case. What they added stays in the gap.
            bound = max(bound, merit + (merit - verdict.without_ties))
        if certified is not None:
            proven = allowing_for_rounding(certified, verdict)
            if checkable := magnitudes.gap(merit, proven) <= gap or proven < bound + magnitudes.negligible(merit):
                tight = abs(certified.value - merit) <= certified.rounding and proven == certified.value
                bound = merit if tight else proven
        check_bound(verdict, bound)
        return cls(verdict, max(bound, merit), checkable)

    @property
    def gap(self) -> float:
        return self.verdict.magnitudes.gap(self.verdict.merit, self.bound)

    def figures(self, wanted_gap: float) -> dict[str, Any]:
        """Return the result's `status`, `value`, `bound`, `gap` and related fields."""
        verdict, coverable = self.verdict, None
        bound = verdict.sense * min(self.bound, verdict.uncoverable) + 0.0
        if verdict.coverable is not None:
            coverable = {"value": verdict.coverable, "bound": self.bound, "gap": self.gap}
        gap = verdict.magnitudes.gap(verdict.value, bound)
        return {
            "status": "optimal" if gap <= wanted_gap else "feasible",
            "value": verdict.value,
            "bound": bound,
            "gap": gap,
            "proof": "certificate" if self.certified else "search",
            "coverable": coverable,
            "ties": verdict.ties,
            "guaranteed_value": verdict.guaranteed,
        }
