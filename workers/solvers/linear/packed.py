"""Moves arrays into and out of protocol buffers as packed bytes.

The library's own accessors make a Python object of every number, which takes as long as solving a warm program does.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from app.base.arrays import Floats, Ints

_LENGTH_DELIMITED = 2
"""The wire type of a packed field."""


def extend(message: Any, **fields: NDArray[Any]) -> None:
    """Append each array to the repeated field of its name. Integers must be from 0 to 2**28 - 1."""
    for name, values in fields.items():
        field = message.DESCRIPTOR.fields_by_name[name]
        payload = np.asarray(values, "<f8").tobytes() if field.type == field.TYPE_DOUBLE else _varints(values)
        message.MergeFromString(_varint(field.number << 3 | _LENGTH_DELIMITED) + _varint(len(payload)) + payload)


def floats(vector: Any) -> Floats:
    """Return the `values` of a sparse vector of doubles."""
    return _last(vector, "<f8").astype(np.float64)


def statuses(vector: Any) -> Ints:
    """Return the `values` of a sparse vector of basis statuses, each of which takes one byte."""
    return _last(vector, "u1").astype(np.int64)


def _last(vector: Any, dtype: str) -> NDArray[Any]:
    """Read `values`, which is the last field of every sparse vector."""
    serialised = vector.SerializeToString()
    return np.frombuffer(serialised, dtype, offset=len(serialised) - len(vector.values) * np.dtype(dtype).itemsize)


def _varints(values: NDArray[Any]) -> bytes:
    """Write each integer as four groups of seven bits. The format allows leading zeros."""
    bits = values.astype("<u4")
    bits += bits & 0xFFFFFF80
    bits += bits & 0xFFFF8000
    bits += bits & 0xFF800000
    bits |= 0x808080
    return bits.tobytes()


def _varint(value: int) -> bytes:
    return bytes([value]) if value < 0x80 else bytes([value & 0x7F | 0x80]) + _varint(value >> 7)
