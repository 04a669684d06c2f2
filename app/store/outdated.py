"""Marks the results that earlier releases stored and that cannot be relied on. They are never rewritten."""

import math

import orjson

from app.base.notices import Notice, notice

_UNAUDITED_BOUND = notice(
    "outdated_bound",
    "This job was solved by a release whose bounds could be false, with a `queue` or with very unequal payoffs. "
    "Do not rely on its `bound`, `gap` or `status`. Solve its request again.",
)
_FAVOURABLE_TIES = notice(
    "outdated_ties",
    "This job was solved by a release that counted on the attacker breaking ties in the defender's favour. "
    "The plan may be worth far less than its `value`. Solve its request again.",
)


def notices(result: bytes | None, *, has_witness: bool) -> list[Notice]:
    """Return the warnings for a job that has a strategy. `result` is its stored JSON, if that was read."""
    return [_UNAUDITED_BOUND] * (not has_witness) + [_FAVOURABLE_TIES] * bool(result and _counts_on_ties(result))


def _counts_on_ties(result: bytes) -> bool:
    """Tell whether the result is general-sum and lacks `ties`. Only the part before its strategy is parsed."""
    if (end := result.find(b',"strategy":')) < 0:
        return False
    figures = orjson.loads(result[:end] + b"}")
    utilities = ((each["attacker_utility"], each["defender_utility"]) for each in figures["attacks"])
    return "ties" not in figures and not all(math.isclose(his, -ours, abs_tol=1e-12) for his, ours in utilities)
