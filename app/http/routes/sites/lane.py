"""What a lane's device reads about its checkpoint."""

from fastapi import Response

from app.http.access import TheContext
from app.http.responses import answer, problems
from app.http.routes.sites.common import SiteName, new_router
from app.messages.site_lanes import LaneDetails
from app.services.sites import lanes

router = new_router()


@router.get(
    "/{site}/lane", summary="Read what a lane needs", response_model=LaneDetails, responses=problems("conflict")
)
async def read_lane(name: SiteName, context: TheContext) -> Response:
    """Returns a checkpoint's time, risk levels, teams, terminals and flight numbers. A lane key may read them."""
    return answer(await lanes.details(context, name))
