"""The sites at which a lesser key may be used."""

from app.base import Json
from app.base.grants import Role
from app.services.context import Context
from app.services.offload import in_thread
from app.store import sites


async def usable_sites(context: Context, role: Role, only: str | None) -> list[Json] | None:
    """Return each `UsableSite` of a key that is limited to the site `only`, or to none. A full key gets None."""
    if role == "api":
        return None
    _, statuses = await in_thread(sites.statuses, context.store, context.owner)
    return [
        {"site": each["site"], "kind": each["kind"]}
        for each in statuses
        if only in (None, each["site"]) and (role, each["kind"]) != ("lane", "marshals")
    ]
