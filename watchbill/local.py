"""Solving in this process."""

import json
from collections.abc import Mapping
from typing import Any

from app.intake.requests import read_request
from app.settings import Limits


def solve(request: Mapping[str, Any] | bytes) -> dict[str, Any]:
    """The result of a body for `POST /v1/jobs`, with its mix whole. It needs no service and no store.

    Raises `Problem` for whatever the service would refuse or fail.
    """
    from workers.run import Run  # Loads the solvers, which a program that only uses `Client` can do without.

    body = request if isinstance(request, bytes) else json.dumps(request).encode()
    return Run(read_request(body, Limits())).finish().result
