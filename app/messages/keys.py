"""What an API key is told about itself."""

from typing import Literal

from app.games.base import Output
from app.messages.site_basics import Key


class UsableSite(Output):
    """A site at which a key may be used."""

    site: str
    """Its name."""
    kind: Literal["screening", "marshals"]
    """The kind of site."""


class KeyDetails(Output):
    """What the caller's API key is, and where it may be used."""

    role: Literal["api", "draw", "lane"]
    """The kind of key. `api` is a full key. With no keys set, every caller has that role."""
    fingerprint: Key
    site: str | None
    """The one site that the key is limited to, which may not exist yet."""
    base: str | None
    """The one base whose roster a draw key is limited to."""
    marshal: str | None
    """The one marshal whose roster a draw key is limited to."""
    sites: list[UsableSite] | None
    """The sites that a draw key or a lane key may use, oldest first. A lane key may use only checkpoints.

    It is null for a full key, which can list its sites.
    """
