"""The kinds of site."""

import orjson

from app.sites.marshals.kind import Marshals
from app.sites.running import RunningSite
from app.sites.screening.kind import Screening
from app.sites.site import Read

KINDS: dict[str, type[RunningSite]] = {"screening": Screening, "marshals": Marshals}


def open_site(read: Read, now: int, key: str = "") -> RunningSite:
    """Return a draft of a stored site, moved on to the present."""
    site = KINDS[orjson.loads(read("head") or b"")["settings"]["kind"]](read, now, key)
    site.advance()
    return site
