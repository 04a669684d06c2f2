"""Who is calling. With keys, the key's owner; with none, anyone who is not a page from another site."""

import hashlib
import hmac
import ipaddress
from contextlib import suppress
from typing import Annotated
from urllib.parse import urlsplit

from fastapi import Depends, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from app.problems import Problem
from app.settings import Settings
from app.store.jobs import Jobs
from app.web.context import TheService

_bearer = HTTPBearer(auto_error=False, scheme_name="APIKey", description="Needed when WATCHBILL_API_KEYS is set.")


async def owner(
    request: Request, service: TheService, sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]
) -> str:
    if not service.settings.owners:
        _refuse_other_sites(request, service.settings)
        return ""
    # Digests have one length, and every key is compared, so the time taken says nothing about any of them.
    given = _digest(sent.credentials if sent else "")
    matches = [name for key, name in service.settings.owners.items() if hmac.compare_digest(_digest(key), given)]
    if not matches:
        raise Problem("unauthorized", "Send a valid API key as `Authorization: Bearer KEY`.")
    return matches[0]


async def _jobs(service: TheService, name: Annotated[str, Depends(owner)]) -> Jobs:
    return Jobs(service.store, name)


OwnJobs = Annotated[Jobs, Depends(_jobs)]


def _digest(key: str) -> bytes:
    return hashlib.sha256(key.encode()).digest()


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
    if foreign or headers.get("origin", f"//{host}").partition("//")[2].lower() != host.lower():
        raise Problem("forbidden", "With no API keys the service refuses requests from other sites' pages.")


def _is_ours(host: str, settings: Settings) -> bool:
    with suppress(ValueError):
        name = urlsplit(f"//{host}").hostname or ""
        if name and name in {"localhost", *settings.allowed_hosts.lower().replace(",", " ").split()}:
            return True
        ipaddress.ip_address(name)
        return True
    return False
