"""Limits on how much may be drawn at once. One draw is always allowed, and shuffling is never cut short to fit."""

from app.base.problems import Problem
from app.base.settings import Limits

_SHUFFLE_WORK_A_ROW = 200
"""A call may do this much shuffling for each row of its limit. By default that comes to about 20 s."""
_MOST_RESULT_WORK = 1_200_000_000
"""The most shuffling for a result's deployments. It takes about half of the time that a job has after its search."""


def check_draw_size(count: int, rows: int, limits: Limits, shuffle_work: int = 0) -> None:
    """Raise `too_large` if `count` draws are too many for one call. `rows` and `shuffle_work` are per draw."""
    by_rows = limits.max_draw_rows // max(rows, 1)
    by_work = limits.max_draw_rows * _SHUFFLE_WORK_A_ROW // max(shuffle_work, 1)
    if count > (most := max(min(by_rows, by_work), 1)):
        reason = f"of {rows:,} rows pass the limit of {limits.max_draw_rows:,} rows a call"
        if by_work < by_rows:
            reason = "of this plan would take too long to shuffle in one call"
        raise Problem("too_large", f"{count:,} deployments {reason}. Ask for at most {most:,} at a time.")


def check_result_shuffling(count: int, shuffle_work: int) -> None:
    """Raise `too_large` if `count` deployments in a result would take too long to shuffle.

    It is called on submission with an estimate of one draw's `shuffle_work`, and again once that is known.
    """
    if count > (most := max(_MOST_RESULT_WORK // max(shuffle_work, 1), 1)):
        raise Problem(
            "too_large",
            f"{count:,} deployments of this game would take too long to shuffle. Ask for at most {most:,} in "
            "`options.deployments`, and draw the rest from the solved job.",
        )


def result_too_large(size: int, most: int) -> Problem:
    return Problem(
        "too_large",
        f"The result would take {size:,} bytes or so, over the limit of {most:,}. Use shorter ids, or ask for fewer in "
        "`options.deployments` and draw the rest from the solved job.",
    )
