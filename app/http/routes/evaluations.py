"""The route that evaluates a caller's own strategy. It needs no worker, and stores nothing."""

from fastapi import APIRouter, Request, Response

from app import examples
from app.games.practice import Evaluation
from app.http.access import TheContext
from app.http.bodies import read_json
from app.http.openapi import json_body
from app.http.responses import answer, problems
from app.messages.requests import EvaluationRequest
from app.services import jobs

router = APIRouter(tags=["Jobs"])

_TODAY = {
    "checkpoint": (
        "Body scans for every high risk",
        {"teams_by_risk_level": {"high": {"scanner": 1}, "low": {"standard": 1}}},
    ),
    "canine-units": ("Dogs that never move", {"coverage": {"international": 1, "terminal-1": 1, "terminal-3": 1}}),
}
_EXAMPLES = {
    name: {
        "summary": f"{summary}. All numbers are invented.",
        "value": {"game": examples.request(name)["game"], "strategy": today},
    }
    for name, (summary, today) in _TODAY.items()
}


@router.post(
    "/evaluate",
    summary="Score a strategy of your own",
    response_model=Evaluation,
    responses=problems("too_large", "unsupported_media_type"),
    openapi_extra=json_body(EvaluationRequest, _EXAMPLES),
)
async def evaluate_strategy(request: Request, context: TheContext) -> Response:
    """Returns a strategy's value, the attacker's best responses, and any reasons why it cannot be carried out."""
    return answer(await jobs.evaluate(context, await read_json(request, context.settings)))
