"""The OpenAPI description that is committed."""

import json
from pathlib import Path

from jsonschema_rs import Draft202012Validator

FILE = Path(__file__).parents[2] / "openapi" / "openapi.json"
DOCUMENT = json.loads(FILE.read_text())


def misfits(value, schema):
    validator = Draft202012Validator({"$ref": f"#/components/schemas/{schema}", "components": DOCUMENT["components"]})
    return [f"{error.instance_path}: {error.message[-200:]}" for error in validator.iter_errors(value)]
