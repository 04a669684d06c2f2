"""The jobs that a site orders for its days, and what follows when one fails."""

import secrets
from datetime import date

import orjson

from app.base import Json
from app.base.settings import Limits
from app.sites.clock import MINUTE, SECOND
from app.sites.site import NewJob, Site
from app.sites.stored import Failure

_FIRST_RETRY, _LAST_RETRY = 2 * SECOND, 5 * MINUTE


def queue(site: Site, day: date, request: Json, limits: Limits, *, what_if: bool, lines: bytes | None = None) -> NewJob:
    """Have a job queued for the day when the site is committed. The caller notes its order."""
    time_limit = request["options"]["time_limit"] = min(site.settings.options.time_limit, limits.max_time_limit)
    job = NewJob(
        id=secrets.token_hex(16),
        request=orjson.dumps(request),
        lines=lines,
        about=orjson.dumps(request["about"]),
        time_limit=time_limit,
        what_if=what_if,
        urgent=day == site.today and not what_if,
    )
    site.head.open_days.add(day)
    site.new_jobs.append(job)
    return job


def fits(site: Site, day: date, size: int, limits: Limits) -> bool:
    """Return whether a game of this size may be solved. If not, the day fails."""
    if size > limits.max_game_size:
        fail(site, day, f"Its game expands to {size:,} numbers, over the limit of {limits.max_game_size:,}.")
    return size <= limits.max_game_size


def retry_time(site: Site, day: date) -> int:
    """Return the instant before which the day is not solved again, because that has just failed for the same facts."""
    failure = site.day(day).failure
    return failure.retry if failure and failure.facts == site.head.facts else 0


def cancel(site: Site, day: date) -> None:
    """Drop the job that is solving the day, if there is one."""
    if order := site.head.orders.pop(day, None):
        site.dropped_jobs.append(order.job_id)


def fail(site: Site, day: date, detail: str) -> None:
    """Note that the day could not be planned. It is tried again at growing intervals."""
    stored, order = site.day(day), site.head.orders.pop(day, None)
    attempts = stored.failure.attempts + 1 if stored.failure and retry_time(site, day) else 1
    retry = site.now + min(_FIRST_RETRY * 2 ** min(attempts - 1, 20), _LAST_RETRY)
    stored.failure = Failure(detail=detail, facts=site.head.facts, attempts=attempts, retry=retry)
    site.record("failure", by_caller=False, date=str(day), job_id=order and order.job_id, detail=detail)
