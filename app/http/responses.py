"""Builds JSON responses, and turns every failure into an RFC 9457 problem."""

import logging
import time
from functools import lru_cache
from typing import Any
from urllib.parse import urlencode

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis import RedisError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import compile_path

from app.base import Json, logs
from app.base.problems import CODES, Problem
from app.base.settings import Settings
from app.documents.templates import POLICY
from app.games.faults import MOST, bad_parameter, bad_parameters, unknown
from app.report.view import NoSuchPart
from app.store.health import cause_of
from app.store.records import Listing

PRIVATE = {"Cache-Control": "no-store", "X-Content-Type-Options": "nosniff"}
_HEADERS = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}, 503: {"Retry-After": "2"}}
_LOGGED_EVERY = 5
"""Seconds between log entries for one store failure. An outage fails every call, and the log's disk may be full."""


def answer(content: Any, status: int = 200, headers: dict[str, str] | None = None) -> Response:
    """Return `content` as a JSON response that must not be cached. Bytes are taken to be JSON already."""
    body = content if isinstance(content, bytes) else orjson.dumps(content)
    return Response(body, status, PRIVATE | (headers or {}), "application/json")


def printable(page: bytes, headers: dict[str, str] | None = None) -> Response:
    """Return an HTML page that must not be cached or framed, and can run and fetch nothing."""
    policy = {"Content-Security-Policy": f"{POLICY}; frame-ancestors 'none'"}
    return Response(page, headers=PRIVATE | policy | (headers or {}), media_type="text/html")


def page_of(request: Request, listing: Listing[Any], **query: object) -> Json:
    """Return a page of a list. Its `next` repeats those of the `query` parameters that are not None."""
    parameters = {name: value for name, value in (query | {"cursor": listing.following}).items() if value is not None}
    following = f"{request.scope['path']}?{urlencode(parameters, doseq=True)}" if listing.following else None
    return {"total": listing.total, "items": listing.items, "next": following}


def page_answer(request: Request, listing: Listing[Any], **query: object) -> Response:
    return answer(page_of(request, listing, **query))


def problems(*codes: str) -> dict[int | str, Json]:
    """Return the OpenAPI `responses` of a route that can fail with these problem codes."""
    by_status: dict[int, list[str]] = {}
    for code in codes:
        by_status.setdefault(CODES[code][0], []).append(f"`{code}`: {CODES[code][1]}.")
    content = {"application/problem+json": {"schema": {"$ref": "#/components/schemas/ProblemDetails"}}}
    return {status: {"description": " ".join(lines), "content": content} for status, lines in by_status.items()}


async def refuse_unknown_parameters(request: Request) -> None:
    """Refuse unknown query parameters. A mistyped `window` would otherwise store the wrong draw permanently."""
    if request.query_params:
        operations = (each for item in request.app.openapi()["paths"].values() for each in item.values())
        (operation,) = (each for each in operations if each["operationId"] == request.scope["route"].name)
        known = [parameter["name"] for parameter in operation.get("parameters", ()) if parameter["in"] == "query"]
        if strays := [name for name in request.query_params if name not in known]:
            raise bad_parameters([(name[:80], unknown("parameter", name, known)) for name in strays[:MOST]])


def handle_failures(api: FastAPI) -> None:
    """Have the API answer every failure as a problem document."""
    for failure in (
        Problem,
        NoSuchPart,
        RequestValidationError,
        HTTPException,
        RedisError,
        ClientDisconnect,
        Exception,
    ):
        api.add_exception_handler(failure, _respond)


async def _respond(request: Request, failure: Exception) -> Response:
    settings = request.app.state.context.settings
    problem = _problem(failure, settings)
    headers = PRIVATE | _HEADERS.get(problem.status, {})
    if problem.status == 405:
        paths, asked = request.app.openapi()["paths"].items(), request.scope["path"].removeprefix(settings.root_path)
        methods = [method for path, item in paths if compile_path(path)[0].match(asked) for method in item]
        headers["Allow"] = (", ".join(methods).upper() or "GET").replace("GET", "GET, HEAD")
    return Response(orjson.dumps(problem.body), problem.status, headers, "application/problem+json")


def _problem(failure: Exception, settings: Settings) -> Problem:
    match failure:
        case Problem():
            return failure
        case NoSuchPart():
            return bad_parameter(*failure.args)
        case RequestValidationError():
            errors = failure.errors()
            return bad_parameters(
                [
                    (str(e["loc"][-1]), e["msg"].removeprefix("Value error, ").replace("Input", "This") + ".")
                    for e in errors
                ]
            )
        case HTTPException(status_code=404):
            listed = f"They are listed at {settings.root_path}/docs."
            return Problem("not_found", f"There is no such route. {listed} A name cannot hold a slash.")
        case HTTPException(status_code=405):
            return Problem("method_not_allowed", "The `Allow` header lists the methods that this route takes.")
        case HTTPException() | ClientDisconnect():
            return Problem("invalid_request", "The request could not be read.")
        case RedisError():
            cause = cause_of(failure, settings)
            _log_once(cause, type(failure).__name__, time.monotonic() // _LOGGED_EVERY)
            return Problem("unavailable", f"{cause} Try again shortly.")
    return Problem("internal_error", "This is a fault in Watchbill. The service's log says where.")


@lru_cache(maxsize=16)
def _log_once(cause: str, exception: str, _period: float) -> None:
    logs.event("store unavailable", level=logging.WARNING, cause=cause, exception=exception)
