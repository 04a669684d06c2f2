"""Prints `watchbill/types.py`: the typed dictionaries of the library's answers, from the OpenAPI description."""

import json
import re
from pathlib import Path

from datamodel_code_generator import DataModelType, InputFileType, LiteralType, PythonVersion, generate

PUBLIC = ["Certificate", "Deployment", "Event", "Job", "NamedDeployment", "Outline", "Passenger"]
PUBLIC += ["PassengerAssignment", "Progress", "Result", "Simulation"]
PUBLIC += ["Audit", "ChangesMade", "FlightsLoaded", "NamedPassenger", "ScannedPassenger", "Sheet", "SiteAssignment"]
PUBLIC += ["SiteChange", "SiteDay", "SiteDetails", "SiteEvent", "SiteStatus", "DaySensitivity"]
PUBLIC += [
    "DaySensitivity",
    "ListedFlight",
    "ListedLeg",
    "MarshalSiteChange",
    "MarshalSiteDetails",
    "RosterDay",
    "RosterSheet",
]
BY_KIND_OF_SITE = ["DayImpact", "RosterDay", "RosterImpact", "RosterSheet", "Sheet", "SiteDay"]
HEADER = '''"""The API's answers and passengers, for type checkers. At run time they are plain dictionaries.

Only the names in `__all__` are public. `make openapi` generates this file: do not edit it.
"""
'''


def reference(name):
    return {"$ref": f"#/components/schemas/{name}"}


def narrowed(schema, description, **fields):
    """Return the schema with these fields required, and of these types."""
    required = sorted({*schema["required"], *fields})
    return schema | {"description": description, "properties": schema["properties"] | fields, "required": required}


def library_schemas(schemas):
    """Return the schemas that the library's answers use. A job's type says whether it has a result."""
    job, nothing = schemas["Job"], {"type": "null"}
    schemas |= {
        "SolvedJob": narrowed(job, "A job with a result.", result=reference("Result")),
        "UnsolvedJob": narrowed(job, "A job with no result, or none yet.", result=nothing),
        "OutlinedJob": narrowed(job, "The job in force, in outline.", result=nothing, outline=reference("Outline")),
        "Job": {"anyOf": [reference("SolvedJob"), reference("UnsolvedJob")]},
        "Deployment": schemas["Deployments"]["properties"]["deployments"]["items"],
    }
    schemas["Certificate"]["properties"]["request"] = {"type": "object"}
    used = [*PUBLIC, "OutlinedJob"]
    for name in used:
        used += sorted(set(re.findall(r'"#/components/schemas/(\w+)"', json.dumps(schemas[name]))) - set(used))
    return {name: schemas[name] for name in sorted(used)}


if __name__ == "__main__":
    document = json.loads(Path(__file__).with_name("openapi.json").read_text())
    document |= {"paths": {}, "components": {"schemas": library_schemas(document["components"]["schemas"])}}
    code = generate(
        json.dumps(document),
        input_file_type=InputFileType.OpenAPI,
        output_model_type=DataModelType.TypingTypedDict,
        target_python_version=PythonVersion.PY_311,
        enum_field_as_literal=LiteralType.All,
        use_closed_typed_dict=False,
        use_schema_description=True,
        use_single_line_docstring=True,
        field_constraints=True,
        strict_nullable=True,
        disable_future_imports=True,
        additional_imports=["typing.final"],
        custom_file_header=HEADER,
        formatters=[],
    )
    # A type checker narrows a union by `"posts" in deployment` only if its members are final.
    deployments = [each["$ref"].rpartition("/")[2] for each in document["components"]["schemas"]["Deployment"]["anyOf"]]
    for name in (*deployments, *BY_KIND_OF_SITE):
        definition = f"class {name}("
        code = code.replace(definition, f"@final\n{definition}")
    print(f"{code}\n__all__ = {sorted(PUBLIC)}")
