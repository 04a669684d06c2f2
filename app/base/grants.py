"""Reads the settings that list API keys."""

import re
from collections.abc import Collection
from typing import Literal, NamedTuple

Role = Literal["api", "draw", "lane"]
ROLES: tuple[Role, ...] = ("api", "draw", "lane")
"""The kinds of key. Each has its setting, such as `draw_keys`."""

_LIMIT = re.compile(r"(.+)/(base|marshal)=([^/=]*[^/=\s][^/=]*)")
_MEANT_AS_LIMIT = re.compile(r"\b(base|marshal)s?\s*=|/.*/.*=", re.IGNORECASE)
_FORM = "OWNER/SITE/base=BASE:KEY or OWNER/SITE/marshal=ID:KEY"


class Grant(NamedTuple):
    """The owner and role that an API key stands for."""

    owner: str
    role: Role
    site: str | None = None
    """The one site that a draw key or a lane key is limited to."""
    marshal: str | None = None
    """The one marshal whose sheet a draw key is limited to."""
    base: str | None = None
    """The one base whose sheet a draw key is limited to."""


def grants_in(text: str, role: Role, api_keys: str) -> dict[str, Grant]:
    """Return what each key of one setting stands for. Raises `ValueError` with a message that holds no key."""
    owners = set(holders_by_key(api_keys).values())
    return {key: _grant(holder, key, role, owners) for key, holder in holders_by_key(text).items()}


def holders_by_key(text: str) -> dict[str, str]:
    """Return what stands before each key. Raises `ValueError`."""
    holders: dict[str, str] = {}
    for number, entry in enumerate(text.split(",") if text else [], 1):
        holder, _, key = (part.strip() for part in entry.partition(":"))
        if not holder or not key:
            raise ValueError(f"entry {number} is not of the form owner:key")
        if not (key.isascii() and key.isprintable()):
            raise ValueError(f"the key of entry {number} cannot be sent in a header: use printable ASCII")
        if holders.setdefault(key, holder) != holder:
            raise ValueError(f"entry {number} repeats another owner's key")
    return holders


def _grant(holder: str, key: str, role: Role, owners: Collection[str]) -> Grant:
    if not _MEANT_AS_LIMIT.search(holder):
        return Grant(holder, role) if role == "api" else _for_site(holder, role, owners)
    if role != "draw":
        raise ValueError("only a key in WATCHBILL_DRAW_KEYS can be limited to a base or a marshal")
    if not (limit := _LIMIT.fullmatch(holder)) or _MEANT_AS_LIMIT.search(limit[1]):
        raise ValueError(f"a limit should be like {_FORM}")
    if ":" in key:  # The colon might belong to the id, whose first half could be another marshal's.
        raise ValueError("a key that is limited to a base or a marshal cannot hold a colon, and nor can the id")
    if not (grant := _for_site(limit[1], role, owners)).site:
        raise ValueError(f"a limit should be like {_FORM}, where OWNER has a key in WATCHBILL_API_KEYS")
    name = " ".join(limit[3].split())
    return grant._replace(base=name.upper()) if limit[2] == "base" else grant._replace(marshal=name)


def _for_site(holder: str, role: Role, owners: Collection[str]) -> Grant:
    """`OWNER/SITE` is limited to that site, unless it is itself the name of an owner."""
    owner = max((each for each in owners if f"{holder}/".startswith(f"{each}/")), key=len, default=holder)
    if "/" in (site := holder[len(owner) + 1 :]):
        raise ValueError(f"a site's name cannot hold a slash. A draw key's limit should be like {_FORM}")
    return Grant(owner, role, None if owner == holder else site)
