"""The OpenAPI description. Routes read their own bodies, so those schemas are added here."""

import json
from types import UnionType
from typing import get_args

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from app.base import Json
from app.games.lane import AssignmentRequest, SimulationRequest
from app.kinds import KINDS
from app.messages.answers import ProblemDetails
from app.messages.requests import DrawRequest, EvaluationRequest, JobRequest, RevisionRequest
from app.sites.marshals.schemas import RosterChangeRequest, RoutedFlights
from app.sites.marshals.settings import MarshalSettings, SiteMarshals
from app.sites.screening.schemas.facts import ChangeRequest, SiteFlights
from app.sites.screening.schemas.passengers import SiteAssignmentRequest
from app.sites.screening.schemas.settings import SiteSettings

_REF = "#/components/schemas/{model}"
A_REQUEST = {"application/json": {"schema": {"$ref": _REF.format(model="JobRequest")}}}
TEXT = {"schema": {"type": "string"}}

_TAGS = {
    "Sites": "Run a checkpoint or a marshal service every day: load flights, post changes, and read the sheet.",
    "Jobs": "Submit a game, and read its result.",
    "Revisions": "Solve a job again when the day changes, or ask what would happen if it did.",
    "Deployments": "Draw from a solved job, and print it.",
    "The record": "Every draw of a job, and who made it.",
    "Lanes": "Carry out a screening plan one passenger at a time, and see how long people would wait.",
    "Timetables": "Turn a flight table into a request.",
    "Examples": "Requests that are ready to post.",
    "Operations": "Health and metrics.",
}


def json_body(model: type[BaseModel] | UnionType, examples: Json, *, required: bool = True) -> Json:
    """Return the OpenAPI request body of a route that reads its JSON itself."""
    models = get_args(model) if isinstance(model, UnionType) else [model]
    choices = [{"$ref": _REF.format(model=each.__name__)} for each in models]
    media = {"schema": {"anyOf": choices} if len(choices) > 1 else choices[0], "examples": examples}
    return {"requestBody": {"required": required, "content": {"application/json": media}}}


def table_upload(example: str | Json, **more: str) -> Json:
    """Return the OpenAPI request body of a route that takes a table, and perhaps `more` files with it.

    `example` is one table, or OpenAPI's named examples.
    """
    files = {
        "file": "The flight table: CSV, TSV, xlsx, xls, ods, JSON or IATA SSIM.",
        **more,
        "reading": "A saved reading, as in the header `Watchbill-Reading`. Query parameters add to it.",
    }
    fields = {name: {"type": "string", "format": "binary", "description": text} for name, text in files.items()}
    content = {
        "text/csv": {"schema": {"type": "string"}, "example" if isinstance(example, str) else "examples": example},
        "multipart/form-data": {"schema": {"type": "object", "properties": fields, "required": ["file"]}},
    }
    return {"requestBody": {"required": True, "content": content}}


def describe(api: FastAPI, root_path: str) -> Json:
    """Return the API's OpenAPI description."""
    document = get_openapi(
        title=api.title,
        version=api.version,
        description=api.description,
        routes=api.routes,
        tags=[{"name": name, "description": text} for name, text in _TAGS.items()],
        servers=[{"url": root_path or "/"}],
    )
    document["components"]["schemas"] = _schemas(document["components"]["schemas"])
    for item in document["paths"].values():
        for operation in item.values():
            # The key is optional: a service with no keys needs none.
            operation["security"] = [*operation["security"], {}] if "security" in operation else []
    return document


def _schemas(of_routes: Json) -> Json:
    bodies = (JobRequest, EvaluationRequest, RevisionRequest, DrawRequest, AssignmentRequest, SimulationRequest)
    of_marshals = (MarshalSettings, SiteMarshals, RoutedFlights, RosterChangeRequest)
    models = (*bodies, *of_marshals, SiteSettings, SiteFlights, ChangeRequest, SiteAssignmentRequest, ProblemDetails)
    _, added = models_json_schema([(model, "validation") for model in models], ref_template=_REF)
    schemas: Json = dict(sorted((of_routes | added["$defs"]).items()))
    # These fields are plain dictionaries in their models: a certificate's digest is of the request as it was sent, and
    # a revision's options are merged into the job's own. The description gives their real schemas.
    as_sent = [(kind.reviser.changes.__name__, "options", "Options") for kind in KINDS.values()]
    for holder, name, model in [("Certificate", "request", "JobRequest"), *as_sent]:
        fields = schemas[holder]["properties"]
        fields[name] = {"$ref": _REF.format(model=model), "description": fields[name]["description"]}
    for schema in schemas.values():
        for field in schema.get("properties", {}).values():
            # openapi-typescript makes a field with `default` required, so defaults are told in words.
            default = field.pop("default", None)
            if isinstance(default, str | int | float):
                field["description"] += f" Default: `{json.dumps(default)}`."
    return schemas
