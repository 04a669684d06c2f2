"""A solved job for outsiders: all that it takes to check the answer, and nothing that foretells a draw."""

import hashlib
import json

import orjson

from app.base import Json
from app.base.problems import Problem
from app.base.settings import Limits
from app.plans.draw.plan import MixPlan, Plan
from app.plans.draw.rosters import RosterPlan
from app.store.plans import unpack

_NO_WITNESS = {"bound": None, "attack": None, "prices": None}


def assemble(request: bytes, result: Json, plan: Plan, witness: Json | None, stints: list[Json] | None = None) -> bytes:
    """`request` is as it is stored. `witness` is the `bound`, `attack` and `prices` of a game that has them.

    Any `stints` take the place of the mix's items.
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
    plan = unpack(packed)
    rows = plan.rows(None) * (len(plan.timeline.edges()) - 1) if isinstance(plan, MixPlan) else 0
    stints = plan.stints() if rows > limits.max_game_size and isinstance(plan, RosterPlan) else None
    if (len(stints) if stints else rows) > limits.max_game_size:
        raise Problem(
            "too_large",
            f"The whole mix has about {rows:,} assignments, over the limit of {limits.max_game_size:,}. "
            "`watchbill solve --certificate`, without `--url`, has no such limit.",
        )
    return assemble(request, orjson.loads(result), plan, orjson.loads(witness or b"null"), stints)


def digest(certificate: Json) -> str:
    """Of all but itself and the time taken. Layout, the order of keys and 1.0 for 1 make no difference."""
    covered = certificate | {"digest": None, "result": certificate["result"] | {"seconds": None}}
    canonical = json.loads(json.dumps(covered), parse_int=_number, parse_float=_number)
    return hashlib.sha256(json.dumps(canonical, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _number(text: str) -> float:
    return float(text) + 0.0
