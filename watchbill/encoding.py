"""Encodes a caller's request as JSON. It may hold any mapping, tuples, and NumPy's scalars and arrays."""

import json
import sys
from collections.abc import Mapping
from typing import Any

_SCALARS = (str, int, float, type(None))
_NUMPY_KINDS = "biufUTO"
"""Booleans, numbers, text and objects. A date would otherwise be sent as a count of nanoseconds."""


def encode(value: object) -> bytes:
    """Return `value` as JSON, or unchanged if it is bytes. NaN is kept, so that the service refuses it with a pointer.

    Raises `TypeError`, with the place, for what JSON cannot hold, and `ValueError` for a container that holds itself.
    """
    try:
        return value if isinstance(value, bytes) else json.dumps(_plain(value, ())).encode()
    except RecursionError:
        raise ValueError("The request holds itself, or is nested too deeply.") from None


def _plain(value: Any, path: tuple[object, ...]) -> Any:
    """Convert to built-in types. The `default` hook of `json.dumps` sees neither keys nor a value's place."""
    if isinstance(value, _SCALARS):
        return value
    if isinstance(value, (list, tuple)):
        return [item if type(item) in _SCALARS else _plain(item, (*path, index)) for index, item in enumerate(value)]
    if isinstance(value, (dict, Mapping)):
        return {
            key if type(key) is str else _key(key, path): item if type(item) in _SCALARS else _plain(item, (*path, key))
            for key, item in value.items()
        }
    numpy = sys.modules.get("numpy")  # A caller who has not imported it has none of its values.
    if numpy and isinstance(value, numpy.ndarray | numpy.generic) and value.dtype.kind in _NUMPY_KINDS:
        if value.dtype.kind == "f" and value.dtype.itemsize != 8:
            # A float32 0.1 would widen to 0.10000000149, and ten such coverages would then need a second unit.
            value = value.astype(str).astype(float)
        return _plain(value.tolist(), path)
    raise _not_json(path, f"is of type {getattr(value, 'dtype', type(value).__name__)}")


def _key(key: object, path: tuple[object, ...]) -> object:
    if isinstance(key, _SCALARS) or isinstance(key := _plain(key, path), _SCALARS):
        return key
    raise _not_json(path, "has a container as a key")


def _not_json(path: tuple[object, ...], fault: str) -> TypeError:
    pointer = "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)
    return TypeError(f"{f'The value at {pointer}' if path else 'The request'} {fault}, which JSON cannot hold.")
