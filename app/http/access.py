"""Authentication and access rules. With no API keys, every caller is allowed except other sites' web pages."""

import hashlib
import hmac
import ipaddress
import logging
from contextlib import suppress
from typing import Annotated, NamedTuple
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.base import logs
from app.base.grants import Role
from app.base.problems import Problem
from app.base.settings import Settings
from app.services.context import Context
from app.sites.running import Part

_bearer = HTTPBearer(auto_error=False, scheme_name="APIKey", description="Needed when WATCHBILL_API_KEYS is set.")

_ALLOWED = {
    "draw": (
        "A draw key may only read a site's sheets, draw and read named deployments, and find the plan in force.",
        {"read_sheet", "draw_named_deployment", "read_named_deployment", "read_current_job"},
    ),
    "lane": (
        "A lane key may only ask which team a passenger goes to, and find the plan in force.",
        {"read_lane", "assign_at_site", "assign_passengers", "read_current_job"},
    ),
}
"""The routes that each restricted role may call, in words and by name. A new route is closed until it is listed."""
_FOR_EVERY_KEY = "read_key"
_FINGERPRINT_DIGITS = 12


class Caller(NamedTuple):
    """The authenticated caller. With no API keys there is one owner, whose name and fingerprint are empty."""

    owner: str
    role: Role
    fingerprint: str
    limit: Part | None = None
    """The only part of a roster that the key may read."""
    site: str | None = None
    """The only site at which the key may be used."""


async def _shared_context(request: Request) -> Context:
    context: Context = request.app.state.context
    return context


SharedContext = Annotated[Context, Depends(_shared_context)]
"""The context for a route that needs no key."""


async def caller(
    request: Request, shared: SharedContext, sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> Caller:
    """Identify the caller by API key. Raises `unauthorized`, or `forbidden` if the caller may not use the route."""
    if not shared.settings.grants:
        _refuse_other_sites(request, shared.settings)
        return Caller("", "api", "")
    # Digests have one length, and every key is compared, so the time taken says nothing about any of them.
    given = _digest(sent.credentials if sent else "")
    matches = [grant for key, grant in shared.settings.grants.items() if hmac.compare_digest(_digest(key), given)]
    fingerprint = given.hex()[:_FINGERPRINT_DIGITS] if sent else ""
    if not matches:
        raise _refusal(request, fingerprint, "unauthorized", "Send a valid API key as `Authorization: Bearer KEY`.")
    owner, role, site, marshal, base = matches[0]
    who = Caller(owner, role, fingerprint, Part(marshal, base) if marshal or base else None, site)
    if (route := request.scope["route"].name) == _FOR_EVERY_KEY:
        return who
    if role != "api" and route not in _ALLOWED[role][1]:
        raise _refusal(request, fingerprint, "forbidden", f"{_ALLOWED[role][0]} This needs another key.", role=role)
    if site is not None and request.path_params.get("site") != site:
        raise _refusal(request, fingerprint, "forbidden", f"This key is only for the site {site!r}.", role=role)
    return who


TheCaller = Annotated[Caller, Depends(caller)]


async def _callers_context(shared: SharedContext, who: TheCaller) -> Context:
    return shared.for_caller(who.owner, who.fingerprint)


TheContext = Annotated[Context, Depends(_callers_context)]


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


def _refusal(request: Request, fingerprint: str, code: str, detail: str, **more: str) -> Problem:
    """Log a refusal and return its problem. The log has the route's name, since a path might hold anything."""
    route, peer = request.scope["route"].name, request.client and request.client.host
    logs.event("key refused", level=logging.WARNING, code=code, key=fingerprint or None, route=route, peer=peer)
    return Problem(code, detail, more)


def _refuse_other_sites(request: Request, settings: Settings) -> None:
    headers = request.headers
    host = headers.get("host", "localhost")
    if not _is_ours(host, settings):
        raise Problem(
            "forbidden",
            "With no API keys the service answers only to localhost, to IP addresses and to the names in "
            "WATCHBILL_ALLOWED_HOSTS. Any other name could be a web page's own, pointed at this machine.",
        )
    # Following a link to a report is harmless: the page that held the link cannot read it.
    followed = request.method == "GET" and headers.get("sec-fetch-dest") == "document"
    foreign = headers.get("sec-fetch-site") in ("cross-site", "same-site") and not followed
    origin = headers.get("origin", f"//{host}").partition("//")[2]
    # A proxy may put its own `Host` in place of the browser's, but the browser says where the page came from.
    own_page = headers.get("sec-fetch-site") == "same-origin" and _is_ours(origin, settings)
    if foreign or not (own_page or origin.lower() == host.lower()):
        raise Problem("forbidden", "With no API keys the service refuses requests from other sites' pages.")


def _is_ours(host: str, settings: Settings) -> bool:
    with suppress(ValueError):
        name = urlsplit(f"//{host}").hostname or ""
        if name and name in {"localhost", *settings.allowed_hosts.lower().replace(",", " ").split()}:
            return True
        ipaddress.ip_address(name)
        return True
    return False
