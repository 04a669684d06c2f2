"""A plan as bytes: a NumPy archive of its arrays, with one JSON entry for the rest. Nothing is pickled.

The names in `_TYPES`, and the fields of those classes, are part of the stored format.
"""

import io
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np
import orjson

from app.base import Json
from app.kinds import KINDS
from app.plans.draw.links import Links, Sets
from app.plans.draw.nested import NestedTables
from app.plans.draw.plan import Plan
from app.plans.draw.pool import Pool
from app.plans.draw.repaired import Repaired
from app.plans.draw.tables import Tables
from app.plans.draw.timeline import Timeline

_PARTS = {
    "links": Links,
    "sets": Sets,
    "nested": NestedTables,
    "pool": Pool,
    "repaired": Repaired,
    "tables": Tables,
    "timeline": Timeline,
}
_TYPES: Json = _PARTS | {name: plan for kind in KINDS.values() for name, plan in kind.plans.items()}
_NAMES = {kind: name for name, kind in _TYPES.items()}


def pack(plan: Plan) -> bytes:
    """Return the plan as the bytes that are stored, which hold no pickle."""
    arrays: dict[str, Any] = {}

    def outline(value: Any, path: str) -> Json:
        if isinstance(value, np.ndarray):
            arrays[path] = value
            return {"array": path}
        if is_dataclass(value):
            parts = {part.name: outline(getattr(value, part.name), f"{path}.{part.name}") for part in fields(value)}
            return {"type": _NAMES[type(value)], "fields": parts}
        return {"value": value}

    arrays["outline"] = np.frombuffer(orjson.dumps(outline(plan, "plan")), np.uint8)
    np.savez(packed := io.BytesIO(), allow_pickle=False, **arrays)
    return packed.getvalue()


def unpack(packed: bytes) -> Plan:
    """Return the plan that `pack` stored."""
    with np.load(io.BytesIO(packed), allow_pickle=False) as arrays:

        def build(node: Json) -> Any:
            if "type" in node:
                return _TYPES[node["type"]](**{name: build(part) for name, part in node["fields"].items()})
            return arrays[node["array"]] if "array" in node else node["value"]

        plan: Plan = build(orjson.loads(arrays["outline"].tobytes()))
    return plan
