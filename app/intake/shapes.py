"""Validates a value against a Pydantic model, and rewords the errors in JSON's terms."""

from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.games.faults import Faults, Path, unknown

ModelT = TypeVar("ModelT", bound=BaseModel)

_MESSAGES = {
    "missing": "This field is required.",
    "model_type": "This should be an object.",
    "dataclass_type": "This should be an object.",
    "dict_type": "This should be an object.",
    "list_type": "This should be a list.",
    "tuple_type": "This should be a list.",
    "int_type": "This should be a whole number.",
    "float_type": "This should be a number.",
    "string_type": "This should be a string.",
    "bool_type": "This should be true or false.",
    "finite_number": "This should be a finite number: NaN and infinities are refused.",
    "string_too_short": "This should not be empty.",
    "string_pattern_mismatch": "This should be a time of day from 00:00 to 23:59, written as HH:MM.",
    "string_unicode": "This is not valid Unicode.",
}


def shaped(model: type[ModelT], value: Any, path: Path, faults: Faults) -> ModelT | None:
    """Return `value` as a `model`. If it is invalid, add its faults under `path` and return None."""
    try:
        return model.model_validate(value)
    except ValidationError as invalid:
        for error in invalid.errors(include_url=False):
            faults.add((*path, *_untagged(value, error["loc"])), _message(model, error))
        return None


def _untagged(value: Any, steps: Path) -> Path:
    """Remove from an error's path the step in which Pydantic names a union's member, since the JSON lacks it."""
    if steps and isinstance(value, list) and isinstance(steps[0], str):
        return steps[1:]
    if len(steps) < 2 or not isinstance(value, dict):
        return steps
    if steps[0] in value:
        return (steps[0], *_untagged(value[steps[0]], steps[1:]))
    return steps[1:] if steps[0] == value.get("kind") else steps


def _message(model: type[BaseModel], error: ErrorDetails) -> str:
    if error["type"] == "unexpected_keyword_argument":
        return unknown("field", str(error["loc"][-1]), ("covered", "uncovered"))
    if error["type"] == "extra_forbidden":
        *holder, name = error["loc"]
        for step in holder:
            if isinstance(step, str) and step in model.model_fields:
                model = _model_in(model.model_fields[step].annotation) or model
        return unknown("field", str(name), [field.alias or own for own, field in model.model_fields.items()])
    if error["type"] == "float_type" and type(error["input"]) is int:
        return "This number is too large."
    message = error["msg"].removeprefix("Value error, ").replace("Input", "This").replace(" after validation", "")
    return _MESSAGES.get(error["type"], message.removesuffix(".") + ".")


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_in, get_args(annotation))), None)
