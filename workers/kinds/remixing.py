"""Applies a request's options to remixing, and warns if that fails."""

from dataclasses import replace

from app.base.arrays import Floats
from app.base.notices import notice
from app.messages.requests import Options
from app.plans.draw.timeline import Timeline
from workers.audit.verdict import Verdict
from workers.solvers.coverage.game import Fleet
from workers.solvers.remixing.mixer import Remix, remixed

_NO_POOL = notice(
    "no_pool",
    "No pool could be made for this strategy, so its draws stay near the deployments of its mix. Someone who sees "
    "part of a draw can tell much of the rest.",
)


def remix_for(options: Options, fleet: Fleet, timeline: Timeline, least: Floats) -> Remix:
    """Remix the timeline if the request asks for shuffled draws. Each target keeps its `least` coverage."""
    return remixed(fleet, timeline, least, options.seed) if options.draws == "shuffled" else Remix(timeline)


def with_pool_warning(verdict: Verdict, remix: Remix) -> Verdict:
    """Add a warning to the verdict if the strategy needed a pool and none could be made."""
    return replace(verdict, notices=[*verdict.notices, _NO_POOL]) if remix.failed else verdict
