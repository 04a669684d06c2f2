"""Builds certificates, which hold all that is needed to check a result and nothing that predicts a draw."""

import hashlib
import json

import orjson

from app.base import Json
from app.base.problems import Problem
from app.base.settings import Limits
from app.plans.draw.plan import MixPlan, Plan
from app.plans.draw.rosters import RosterPlan
from app.plans.draw.tours import TourPlan
from app.store.plans import unpack

_NO_WITNESS = {"bound": None, "attack": None, "prices": None}


def assemble(request: bytes, result: Json, plan: Plan, witness: Json | None, stints: list[Json] | None = None) -> bytes:
    """Return the certificate of a stored request and its result, as JSON.

    `witness` is the `bound`, `attack` and `prices`, in a game that has them. Any `stints` replace the mix's items.
    """
    sent, strategy = orjson.loads(request), result["strategy"]
    sent.get("options", {}).pop("seed", None)
    if stints:
        strategy = strategy | {"mix": strategy["mix"] | {"items": [], "next": None}}
    elif isinstance(plan, MixPlan):
        strategy = strategy | {"mix": plan.page(0, None)}
    certificate = {
        "request": sent,
        "result": result | {"strategy": strategy, "deployments": []},
        **(witness or _NO_WITNESS),
        **plan.evidence(),
        **({"stints": stints} if stints else {}),
    }
    return orjson.dumps(certificate | {"digest": digest(certificate)})


def assemble_stored(request: bytes, result: bytes, packed: bytes, witness: bytes | None, limits: Limits) -> bytes:
    """Return a stored job's certificate as JSON. Raises `too_large` if its whole mix is over the limit."""
    plan = unpack(packed)
    rows = plan.rows(None) * (len(plan.timeline.edges()) - 1) if isinstance(plan, MixPlan) else 0
    stints = plan.stints() if rows > limits.max_game_size and isinstance(plan, RosterPlan | TourPlan) else None
    if (len(stints) if stints else rows) > limits.max_game_size:
        raise Problem(
            "too_large",
            f"The whole mix has about {rows:,} assignments, over the limit of {limits.max_game_size:,}. "
            "`watchbill solve --certificate`, without `--url`, has no such limit.",
        )
    return assemble(request, orjson.loads(result), plan, orjson.loads(witness or b"null"), stints)


def digest(certificate: Json) -> str:
    """Hash a certificate, except its `digest` and `seconds`. Layout, key order and 1.0 for 1 make no difference."""
    covered = certificate | {"digest": None, "result": certificate["result"] | {"seconds": None}}
    canonical = json.loads(json.dumps(covered), parse_int=_number, parse_float=_number)
    return hashlib.sha256(json.dumps(canonical, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _number(text: str) -> float:
    return float(text) + 0.0
