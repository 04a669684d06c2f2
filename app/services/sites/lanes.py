"""Teams for a site's passengers. This reads the site and writes only counters, so it never waits for a writer."""

from contextlib import suppress

import orjson
from redis import ResponseError

from app.base import Json, logs
from app.base.problems import Problem
from app.games.faults import refuse, unknown
from app.intake.sites import read_passengers
from app.services.context import Context
from app.services.offload import in_thread
from app.services.sites.transactions import attempt
from app.sites.clock import Clock
from app.sites.kinds import open_site
from app.sites.screening.kind import Screening
from app.sites.screening.lanes.assignments import Assigner
from app.sites.screening.lanes.lane import SiteLane
from app.store.sites import SiteStore, Snapshot, missing


async def assign(context: Context, name: str, body: bytes) -> bytes:
    """Answer a `SiteAssignmentRequest` with `SiteAssignments` as JSON, and count its passengers."""
    return await in_thread(_assign, context, name, body)


async def details(context: Context, name: str) -> Json:
    """Return a checkpoint's `LaneDetails`."""
    _, lane, now = await in_thread(attempt, context, context.site_id(name), _lane)
    settings = lane.settings
    return {
        "site": name,
        "timezone": settings.timezone,
        "now": Clock(settings.timezone).shown(now),
        "risk_levels": [level.id for level in settings.checkpoint.risk_levels],
        "checks": {team.id: team.resources for team in settings.checkpoint.teams},
        "terminals": settings.terminals,
        "flights": sorted(lane.departures),
    }


def _assign(context: Context, name: str, body: bytes) -> bytes:
    store, lane, now = attempt(context, context.site_id(name), _lane)
    passengers, terminal = read_passengers(body, context.settings)
    if terminal is not None and lane.settings.terminals and terminal not in lane.settings.terminals:
        refuse(("terminal",), unknown("terminal", terminal, lane.settings.terminals))
    assigner, clock = Assigner(lane, now, terminal), Clock(lane.settings.timezone)
    answers = list(map(assigner.answer, passengers))
    span = {"start": clock.shown(lane.window.start), "end": clock.shown(lane.window.end)}
    event = {"at": clock.shown(now), "event": "assigned", "key": None, **span}
    with suppress(ResponseError):  # If the store cannot write, the lanes go on and only the log counts them.
        store.tally(lane.window.start, now, event, assigner.tally.batch(context.key))
    logs.event("site event", site=name, event="assigned", key=context.key or None, count=len(answers))
    given = {each["team"] for each in answers}
    checks = {team.id: team.resources for team in lane.settings.checkpoint.teams if team.id in given}
    return orjson.dumps({**span, "assignments": answers, "checks": checks})


def _lane(store: SiteStore, snapshot: Snapshot, now: int) -> tuple[SiteStore, SiteLane, int]:
    if not snapshot.revision:
        raise missing()
    lane: SiteLane | None = snapshot.derived.get("lane")
    if lane is None or now >= lane.window.end:
        if not isinstance(site := open_site(snapshot.read, now), Screening):
            raise Problem("conflict", "This is a marshal site, which has no lanes and no passengers to assign.")
        lane = snapshot.derived["lane"] = SiteLane.of(site)
    return store, lane, max(now, lane.window.start)
