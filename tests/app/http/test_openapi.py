import json
import re
import subprocess
import sys
import zipfile
from contextlib import closing
from http.client import HTTPConnection
from pathlib import Path

import pytest

from app.base.problems import CODES
from app.kinds import KINDS
from app.messages.requests import Options
from testbed.service import Service
from tests.support.described import DOCUMENT, FILE, misfits

SCHEMAS = DOCUMENT["components"]["schemas"]
OPERATIONS = [operation for item in DOCUMENT["paths"].values() for operation in item.values()]
STORED = sorted((Path(__file__).parents[1] / "store" / "format-1").glob("*.zip"))


def test_the_file_is_not_stale(service):
    assert service.http.get("/openapi.json").json() == DOCUMENT, "run `make openapi`"


def test_every_field_and_parameter_has_a_description():
    fields = {f"{name}.{key}": field for name in SCHEMAS for key, field in SCHEMAS[name].get("properties", {}).items()}
    fields |= {each["name"]: each for operation in OPERATIONS for each in operation.get("parameters", [])}
    assert [name for name, field in fields.items() if not field.get("description")] == []


def test_kinds_and_codes_are_listed():
    assert SCHEMAS["Result"]["discriminator"]["mapping"].keys() == KINDS.keys()
    assert SCHEMAS["Job"]["properties"]["kind"]["enum"] == list(KINDS)
    assert SCHEMAS["ProblemDetails"]["properties"]["code"]["enum"] == list(CODES)


def test_defaults_are_told_in_words_alone():
    assert not [
        field for each in SCHEMAS.values() for field in each.get("properties", {}).values() if "default" in field
    ]
    for name, default in Options().model_dump(exclude_none=True).items():
        assert SCHEMAS["Options"]["properties"][name]["description"].endswith(f"Default: `{json.dumps(default)}`.")


@pytest.mark.parametrize(
    "options", [{"time_limit": 0}, {"gap": -0.1}, {"gap": 1.1}, {"deployments": 10_001}, {"seed": -1}], ids=str
)
def test_a_validator_sees_the_bounds(options):
    assert misfits(options, "Options")
    assert not misfits(dict.fromkeys(options, 1), "Options")


@pytest.mark.parametrize("fixture", STORED, ids=lambda path: path.stem)
def test_a_stored_result_fits_the_description_of_its_own_kind(fixture):
    result = json.loads(zipfile.Path(fixture, "result").read_bytes())
    assert misfits(result, "Result") == []
    assert misfits(result | {"kind": "matrix" if result["kind"] == "screening" else "screening"}, "Result")


def test_swagger_needs_no_other_host(service):
    assets = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    assert assets
    assert all(re.match("/[^/]", asset) and service.http.get(asset).is_success for asset in assets)


@pytest.mark.long
def test_schemathesis_finds_no_error_and_no_answer_outside_the_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with Service(tmp_path, max_time_limit=2) as fuzzed:
        command = [str(Path(sys.executable).with_name("schemathesis")), "run", str(FILE), "--url", fuzzed.url]
        command += ["--checks", checks, "--seed", "1", "--max-examples", "8", "--phases", "examples,fuzzing,stateful"]
        command += ["--suppress-health-check", "all", "--generation-database", "none", "--request-timeout", "60"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=240)
    assert run.returncode == 0, run.stdout[-6000:]


def test_a_url_that_is_too_long_for_the_server_is_a_documented_problem(service):
    with closing(HTTPConnection(service.url.removeprefix("http://"))) as connection:  # httpx refuses such a URL.
        connection.request("POST", "/v1/timetables/tours?" + "airport_zone=XXX%3DUTC&" * 3000)
        answer = connection.getresponse()
        assert (answer.status, answer.headers["Content-Type"]) == (422, "application/problem+json")
        assert misfits(json.load(answer), "ProblemDetails") == []
