"""The OpenAPI description. Routes read their own bodies, so those schemas are added here."""

from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.schemas.answers import ProblemDetails
from app.schemas.requests import DrawRequest, JobRequest

_REF = "#/components/schemas/{model}"
A_REQUEST = {"application/json": {"schema": {"$ref": _REF.format(model="JobRequest")}}}


def json_body(model: type[BaseModel], examples: dict[str, Any], *, required: bool = True) -> dict[str, Any]:
    media = {"schema": {"$ref": _REF.format(model=model.__name__)}, "examples": examples}
    return {"requestBody": {"required": required, "content": {"application/json": media}}}


def describe(api: FastAPI) -> dict[str, Any]:
    document = get_openapi(title=api.title, version=api.version, description=api.description, routes=api.routes)
    models = (JobRequest, DrawRequest, ProblemDetails)
    _, schemas = models_json_schema([(model, "validation") for model in models], ref_template=_REF)
    document["components"]["schemas"] = dict(sorted((document["components"]["schemas"] | schemas["$defs"]).items()))
    # The key is optional: a service with no keys needs none.
    for item in document["paths"].values():
        for operation in item.values():
            if "security" in operation:
                operation["security"].append({})
    return document
