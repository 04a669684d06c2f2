"""Assembles the FastAPI application. Run as a module, it prints the OpenAPI description."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from functools import cache

from fastapi import Depends, FastAPI
from fastapi.responses import RedirectResponse
from fastapi_offline import FastAPIOffline
from starlette.middleware.gzip import GZipMiddleware

from app import VERSION
from app.base.settings import Settings
from app.http import openapi
from app.http.access import caller
from app.http.middleware import HeadAsGet, UnderPrefix
from app.http.responses import handle_failures, problems, refuse_unknown_parameters
from app.http.routes import (
    certificates,
    console,
    deployments,
    evaluations,
    events,
    examples,
    jobs,
    keys,
    lanes,
    operations,
    reports,
    revisions,
    timetables,
)
from app.http.routes.sites import facts, lane, overview, previews, record, running
from app.services.context import opened
from app.services.sites.planning import tend_sites

_DESCRIPTION = """\
Turns a security game into a randomised plan that people can carry out, with a proven bound.

People use the [console](console).
To try the API, open **POST /v1/jobs**, press *Try it out*, set `wait` to 60, pick an example and press *Execute*.
The examples' payoffs, capacities and detection rates are invented.
"""


def create(settings: Settings) -> FastAPI:
    """Return the API, which opens the store when it starts."""

    @asynccontextmanager
    async def lifespan(api: FastAPI) -> AsyncIterator[None]:
        async with opened(settings) as api.state.context:
            api.openapi()  # Built now, because checking parameters reads it.
            tending = asyncio.create_task(tend_sites(api.state.context))
            yield
            tending.cancel()

    api: FastAPI = FastAPIOffline(
        title="Watchbill",
        version=VERSION,
        description=_DESCRIPTION,
        lifespan=lifespan,
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        # Highlighting a large result freezes the page, and the validator badge would call another host.
        swagger_ui_parameters={"syntaxHighlight": False, "validatorUrl": None, "defaultModelsExpandDepth": 0},
    )
    checks = [Depends(caller), Depends(refuse_unknown_parameters)]
    anywhere = problems("unauthorized", "forbidden", "invalid_request", "unavailable")
    for routes in (
        facts,
        running,
        overview,
        lane,
        record,
        previews,
        keys,
        jobs,
        evaluations,
        certificates,
        revisions,
        deployments,
        events,
        lanes,
        reports,
        timetables,
        examples,
    ):
        api.include_router(routes.router, prefix="/v1", dependencies=checks, responses=anywhere)
    api.include_router(operations.router)
    api.include_router(console.router)
    api.mount("/console", console.FILES)
    home = f"{settings.root_path}/console" if settings.root_path else "console"
    api.add_api_route("/", lambda: RedirectResponse(home), include_in_schema=False)
    api.add_middleware(GZipMiddleware, minimum_size=1024, compresslevel=2)
    api.add_middleware(HeadAsGet)
    api.add_middleware(UnderPrefix, root_path=settings.root_path)
    handle_failures(api)
    api.openapi = cache(lambda: openapi.describe(api, settings.root_path))  # type: ignore[method-assign]
    return api


if __name__ == "__main__":
    print(json.dumps(create(Settings(root_path="")).openapi(), indent=1))
