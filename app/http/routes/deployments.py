"""Drawing from a solved job. None of this needs a worker."""

from typing import Annotated, Literal
from urllib.parse import quote

from fastapi import APIRouter, Path, Query, Request, Response

from app.documents.deployments import NoSuchWindow
from app.games.faults import bad_parameter, refuse
from app.games.strategies import Deployment, MixItem, Page
from app.http.access import TheContext
from app.http.bodies import read_json
from app.http.openapi import TEXT, json_body
from app.http.responses import PRIVATE, answer, problems
from app.http.routes.jobs import Cursor, JobId
from app.messages.answers import Deployments
from app.messages.requests import DrawRequest
from app.services import draws, named_draws

router = APIRouter(tags=["Deployments"], responses=problems("not_found", "not_ready", "invalid_request", "no_strategy"))

Name = Annotated[str, Path(max_length=200, description="Your name for the draw, such as `2026-12-21T06`.")]
OneWindow = Annotated[str | None, Query(description="For a screening job, show only this window's sheet.")]
OneResource = Annotated[
    str | None, Query(description="Give only the sheet of this resource type in a roster, or of this base.")
]

_EXAMPLES = {"one": {"summary": "One deployment", "value": {"count": 1}}}


@router.post(
    "/jobs/{id}/deployments",
    summary="Draw fresh deployments",
    response_model=Deployments,
    responses=problems("not_ready", "superseded", "too_large", "unsupported_media_type"),
    openapi_extra=json_body(DrawRequest, _EXAMPLES, required=False),
)
async def draw_deployments(job_id: JobId, request: Request, context: TheContext) -> Response:
    """Returns new draws, which are counted in the job's events but are not stored.

    For a deployment that people will carry out, use a named draw.
    """
    try:
        drawn = await draws.draw_fresh(context, job_id, await read_json(request, context.settings))
    except NoSuchWindow as error:
        refuse(("window",), str(error))
    return answer(b'{"deployments":%b}' % drawn)


@router.put(
    "/jobs/{id}/deployments/{name}",
    summary="Draw once, under a name",
    response_model=Deployment,
    response_description="The deployment that was drawn under this name before.",
    responses={
        201: {"model": Deployment, "description": "The deployment or its replacement, drawn now and stored."},
        **problems("not_ready", "conflict", "superseded", "what_if", "too_large"),
    },
)
async def draw_named_deployment(
    job_id: JobId,
    name: Name,
    context: TheContext,
    window: Annotated[str | None, Query(description="For a screening game, draw this window alone.")] = None,
) -> Response:
    """Draws a deployment and stores it under the name. Every later call gets the same one, even if callers race.

    Asking for the same name with another `window` is a 409. If a revision makes the deployment illegal, the revised job
    draws one replacement under the same name.
    """
    try:
        draw, is_new = await named_draws.issue(context, job_id, name, window)
    except NoSuchWindow as error:
        raise bad_parameter("window", str(error)) from None
    return answer(draw.deployment | {"job_id": draw.job_id}, 201 if is_new else 200)


@router.get(
    "/jobs/{id}/deployments/{name}",
    summary="Read a named deployment",
    response_model=Deployment,
    responses={200: {"content": {"text/csv": TEXT}}, **problems("not_ready", "conflict", "superseded", "too_large")},
)
async def read_named_deployment(
    job_id: JobId,
    name: Name,
    context: TheContext,
    form: Annotated[Literal["json", "csv"], Query(alias="format", description="`csv` is for spreadsheets.")] = "json",
    resource: OneResource = None,
) -> Response:
    """Returns the deployment that is stored under the name, with the `job_id` that it was drawn from.

    The job in force returns the one to carry out, which may be a replacement. A superseded job returns the one that it
    had.

    CSV is UTF-8 with a BOM. An id that a spreadsheet would run as a formula gets a leading `'`.
    """
    draw = await named_draws.read_part(context, job_id, name, resource)
    if form == "json":
        return answer(draw.deployment | {"job_id": draw.job_id})
    saved_as = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}.csv"}
    sheet = await named_draws.as_csv(context, draw)
    return Response(sheet, headers=PRIVATE | saved_as, media_type="text/csv; charset=utf-8")


@router.get("/jobs/{id}/mix", summary="Read the explicit mixed strategy", response_model=Page[MixItem])
async def read_mix(job_id: JobId, context: TheContext, cursor: Cursor = None) -> Response:
    """Returns a page of deployments with their probabilities, about 50,000 assignments in all.

    Screening and `targets` strategies have no explicit mix.
    """
    path = f"{context.settings.root_path}/v1/jobs/{job_id}/mix"
    return answer(await draws.mix_page(context, job_id, cursor or 0, path))
