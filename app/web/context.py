"""What one API process holds, and how a route gets at it."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request

from app.settings import Settings
from app.store.connection import Store
from app.store.wakeups import Wakeups
from app.web.lanes import Lanes
from app.web.offload import Offload


@dataclass(frozen=True, kw_only=True)
class Service:
    """The settings and connections of one API process."""

    settings: Settings
    store: Store
    wakeups: Wakeups
    offload: Offload
    lanes: Lanes


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


TheService = Annotated[Service, Depends(_service)]
