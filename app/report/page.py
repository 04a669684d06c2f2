"""One self-contained, printable HTML page: no script, and nothing fetched."""

from functools import cache
from typing import Any

import orjson
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from app.report.coverage import coverage_story, matrix_story, staffing_story
from app.report.parts import figure
from app.report.screening import screening_story
from app.schemas.requests import Game, JobRequest

Json = dict[str, Any]

POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"

_STORIES: dict[str, Any] = {"screening": screening_story, "staffing": staffing_story, "matrix": matrix_story}
_STOPS = {
    "time_limit": " The search stopped at its time limit.",
    "cancel": " The search was cancelled.",
    "finished": "",
}


def render(game: Game, result: Json, named: Json | None = None) -> bytes:
    """Its tables show the `named` draw, or else the result's first. A report never draws afresh."""
    deployment = named["deployment"] if named else next(iter(result["deployments"]), None)
    story = _STORIES.get(game.kind, coverage_story)(game, result, deployment)
    headline, meaning = _worst_case(game, result)
    gap = result["gap"]
    page = _template().render(
        story=story,
        result=result,
        headline=headline,
        meaning=meaning,
        nearness="The best possible" if gap < 1e-8 else f"Within {max(100 * gap, 0.001):.{2 if gap < 0.1 else 3}g}%",
        proof=_proof(game, result) + _STOPS[result["stopped_by"]],
        drawn=deployment is not None,
        name=named and named["name"],
        policy=POLICY,
    )
    return page.encode()


def render_stored(request: bytes, result: bytes, named: Json | None) -> bytes:
    return render(JobRequest.model_validate_json(request).game, orjson.loads(result), named)


def _worst_case(game: Game, result: Json) -> tuple[str, str]:
    value = result["value"]
    if game.kind == "staffing":
        return f"Costs {figure(value)}", "The price of a force that meets every required coverage."
    meaning = "On average, against an attacker who knows this strategy but not the day's draw."
    if game.kind == "screening" and game.queue:
        meaning += " It includes the cost of queues."
    if result["estimated"]:
        meaning += " It is estimated from samples."
    return (f"Expected loss {figure(-value)}" if value <= 0 else f"Expected gain {figure(value)}"), meaning


def _proof(game: Game, result: Json) -> str:
    bound = result["bound"]
    if game.kind == "staffing":
        return f"It is proven that no force costs less than {figure(bound)}."
    return "It is proven that no plan " + (
        f"loses less than {figure(-bound)}." if bound <= 0 else f"gains more than {figure(bound)}."
    )


@cache
def _template() -> Template:
    pages = Environment(
        loader=PackageLoader("app.report", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    pages.filters["figure"] = figure
    return pages.get_template("page.html")
