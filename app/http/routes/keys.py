"""The route that tells any valid key what it is."""

from fastapi import APIRouter, Response

from app.http.access import TheCaller, TheContext
from app.http.responses import answer
from app.messages.keys import KeyDetails
from app.services import keys
from app.sites.running import Part

router = APIRouter(tags=["Sites"])


@router.get("/key", summary="See what your key may do", response_model=KeyDetails)
async def read_key(context: TheContext, who: TheCaller) -> Response:
    """Returns the kind of key that was sent, its limits, and the sites that it may use. Any valid key may ask."""
    part, sites = who.limit or Part(), await keys.usable_sites(context, who.role, who.site)
    limits = {"site": who.site, "base": part.base, "marshal": part.marshal}
    return answer({"role": who.role, "fingerprint": who.fingerprint or None, **limits, "sites": sites})
