"""Parses the JSON body of a request.

The parser is the standard library's. The faster ones either accept a repeated key or cannot say where it is.
"""

import json
from collections import Counter
from typing import Any

from app.base import Json
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.faults import Faults, Path, refuse

_Repeats = dict[int, tuple[object, list[str]]]
"""Each object that repeats keys, with those keys, by its `id`. Holding the object keeps that `id` from being reused."""


def too_long(limits: Limits) -> Problem:
    """Return the problem for a body that is over the size limit."""
    return Problem("too_large", f"The body is over the limit of {limits.max_body_bytes:,} bytes, uncompressed.")


def parse(body: bytes, limits: Limits, faults: Faults) -> Any:
    """Return the value of a JSON body in UTF-8 or UTF-16, and add each repeated key to `faults`.

    NaN and infinities are returned, so that the schemas refuse them with a pointer. Raises a `too_large` problem for
    a body over the size limit, and an `invalid_request` problem for one that is not JSON.
    """
    if len(body) > limits.max_body_bytes:
        raise too_long(limits)
    repeats: _Repeats = {}

    def build(pairs: list[tuple[str, Any]]) -> Json:
        if len(built := dict(pairs)) < len(pairs):
            repeats[id(built)] = built, [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]
        return built

    try:
        value = json.loads(body, object_pairs_hook=build)
        if repeats:
            _report_repeats(value, (), repeats, faults)
        return value
    except json.JSONDecodeError as error:
        if not error.doc.strip():
            refuse((), "The body is empty; it should be a JSON object.")
        refuse((), f"Broken JSON at line {error.lineno}, column {error.colno}: {error.msg.removesuffix(' at')}.")
    except UnicodeDecodeError as error:
        lines = error.object[: error.start].decode(error.encoding, "replace").split("\n")
        place = f"line {len(lines)}, column {len(lines[-1]) + 1}"
        refuse((), f"The body is not valid {error.encoding.upper()} at {place}. Save it as UTF-8.")
    except RecursionError:
        refuse((), _too_deep(limits))
    except ValueError:
        refuse((), "The JSON holds a number with thousands of digits.")


def check_nesting(value: Any, limits: Limits) -> None:
    """Raise an `invalid_request` problem if a parsed value is nested too deeply. No valid request is."""
    level = [value]
    for _ in range(limits.max_nesting):
        containers = (each.values() if type(each) is dict else each for each in level if type(each) in (dict, list))
        level = [item for items in containers for item in items]
    if any(type(each) in (dict, list) for each in level):
        refuse((), _too_deep(limits))


def _too_deep(limits: Limits) -> str:
    return f"The JSON is nested deeper than the limit of {limits.max_nesting}."


def _report_repeats(value: Any, path: Path, repeats: _Repeats, faults: Faults) -> None:
    if id(value) in repeats:
        for key in repeats[id(value)][1]:
            faults.add((*path, key), f"The key {key[:80]!r} is repeated.")
    if isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            _report_repeats(item, (*path, step), repeats, faults)
