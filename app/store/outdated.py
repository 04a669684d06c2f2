"""Marks the results that earlier releases stored and that cannot be relied on. They are never rewritten."""

import math
from functools import lru_cache

import orjson

from app.base.notices import Notice, notice
from app.base.problems import Problem
from app.store.compression import decompress
from app.store.connection import Store, job_key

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


@lru_cache(maxsize=10_000)
def notices(store: Store, job_id: str) -> tuple[Notice, ...]:
    """Return the warnings for a job whose result was stored before format 5. Each process reads that result once."""
    try:
        result = decompress(store.redis.hget(job_key(job_id), "result") or b"null")
    except Problem:  # A damaged result is withheld when it is asked for, and must not keep the job from being erased.
        return ()
    if (end := result.find(b',"strategy":')) < 0:
        return ()
    figures = orjson.loads(result[:end] + b"}")
    utilities = ((each["attacker_utility"], each["defender_utility"]) for each in figures["attacks"])
    general_sum = not all(math.isclose(his, -ours, abs_tol=1e-12) for his, ours in utilities)
    return (_UNAUDITED_BOUND,) * ("proof" not in figures) + (_FAVOURABLE_TIES,) * general_sum
