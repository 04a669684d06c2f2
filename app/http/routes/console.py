"""The console's files. They hold no data, so they need no key; all that they show comes through the API."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

router = APIRouter(include_in_schema=False)

_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


class _Files(StaticFiles):
    """Static files under the console's security policy."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers.update(_HEADERS)
        return response


FILES = _Files(packages=[("app.http", "console"), ("app.report", "static")])


@router.get("/console")
async def console(request: Request) -> Response:
    return await FILES.get_response("index.html", request.scope)


@router.get("/console/")
@router.get("/console/index.html")
async def console_by_another_path() -> Response:
    """The page's links are relative, so that any prefix works, and would be wrong from here."""
    return RedirectResponse("../console")
