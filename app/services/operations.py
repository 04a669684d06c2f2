"""Readiness and metrics, for the whole service."""

from prometheus_client import generate_latest

from app.base.problems import Problem
from app.services.context import Context
from app.services.offload import in_thread
from app.sites import upkeep
from app.store import health, presence, sites
from app.store.metrics import Metrics


async def require_ready(context: Context) -> None:
    """Raise `unavailable`, with the cause, unless a job that was submitted now would be solved."""
    if cause := await in_thread(health.trouble, context.store):
        raise Problem("unavailable", cause)
    if not await in_thread(presence.workers, context.store):
        raise Problem("unavailable", "No worker is running. Jobs are accepted, and wait for one.")


async def site_alarms(context: Context) -> list[str]:
    """Return a sentence for each way in which some sites need attention."""
    now, statuses = await in_thread(sites.statuses, context.store)
    return upkeep.alarms(statuses, now)


async def metrics(context: Context) -> bytes:
    """Return the metrics in Prometheus's text format."""
    return await in_thread(generate_latest, Metrics(context.store, context.owner))
