"""One self-contained, printable HTML page: no script, and nothing fetched."""

import re

import orjson

from app.base import Json
from app.documents.templates import template
from app.kinds import KINDS
from app.messages.requests import About, JobRequest
from app.report.view import View, narrowed

_WHOLE = View()
_SAYS_INVENTED = re.compile(r"invented|no seat count", re.IGNORECASE)
"""For notes that have no code: those that users write, and those in requests that earlier releases made."""
_NEAR = 1e-4
"""The figures for coverable targets have no `status`. Above this gap the page does not show them as optimal."""
_STOPS = {
    "time_limit": " The search stopped at its time limit.",
    "cancel": " The search was cancelled.",
    "finished": "",
}


def render(request: JobRequest, result: Json, named: Json | None = None, view: View = _WHOLE) -> bytes:
    """Return the report as HTML. It shows the `named` draw, or else the result's first, and never draws anew."""
    deployment = named["deployment"] if named else next(iter(result["deployments"]), None)
    if deployment is None:  # A window that the plan lacks is refused all the same.
        narrowed(result["strategy"], view.window, None)
    deployment = deployment and narrowed(deployment, view.window, view.resource)
    content = KINDS[request.game.kind].content(request.game, result, None if view.part == "summary" else deployment)
    about = request.about or About()
    invented = _invented_notes(about)
    figures = result.get("coverable") or result
    gap = figures["gap"]
    page = template("page.html").render(
        content=content,
        title=f"{content.title}: {about.title}" if about.title else content.title,
        invented=invented,
        notes=[note for note in about.notes or () if note not in invented],
        view=view,
        result=result,
        nearness="The best possible" if gap < 1e-8 else f"Within {max(100 * gap, 0.001):.{2 if gap < 0.1 else 3}g}%",
        closed=result["status"] == "optimal" and (figures is result or gap <= _NEAR),
        stop=_STOPS[result["stopped_by"]],
        drawn=deployment is not None,
        name=named and named["name"],
    )
    return page.encode()


def render_stored(request: bytes, result: bytes, named: Json | None, view: View) -> bytes:
    """Return the HTML report of a stored job, with the named deployment if one is given."""
    return render(JobRequest.model_validate_json(request), orjson.loads(result), named, view)


def _invented_notes(about: About) -> list[str]:
    """Return the notes about invented inputs, which the report puts before any figure."""
    by_code = {each.text: each.code.startswith("invented_") for each in about.notices or ()}
    return [note for note in about.notes or () if by_code.get(note, _SAYS_INVENTED.search(note))]
