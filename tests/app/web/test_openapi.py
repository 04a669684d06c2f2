import json
import re
import subprocess
import sys
from pathlib import Path

from benchmarks.service import Service

FILE = Path(__file__).parents[3] / "openapi" / "openapi.json"


def test_the_file_is_not_stale(service):
    assert json.loads(FILE.read_text()) == service.http.get("/openapi.json").json(), "run `make openapi`"


def test_every_field_and_parameter_has_a_description():
    document = json.loads(FILE.read_text())
    schemas = document["components"]["schemas"]
    fields = {f"{name}.{key}": field for name in schemas for key, field in schemas[name].get("properties", {}).items()}
    operations = [operation for item in document["paths"].values() for operation in item.values()]
    fields |= {each["name"]: each for operation in operations for each in operation.get("parameters", [])}
    assert [name for name, field in fields.items() if not field.get("description")] == []


def test_swagger_needs_no_other_host(service):
    assets = re.findall(r'(?:src|href)="([^"]+)"', service.http.get("/docs").text)
    assert assets
    assert all(re.match("/[^/]", asset) and service.http.get(asset).is_success for asset in assets)


def test_schemathesis_finds_no_error_and_no_answer_outside_the_schema(tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    with Service(tmp_path, max_time_limit=2) as fuzzed:
        command = [str(Path(sys.executable).with_name("schemathesis")), "run", str(FILE), "--url", fuzzed.url]
        command += ["--checks", checks, "--seed", "1", "--max-examples", "15", "--phases", "examples,fuzzing,stateful"]
        command += ["--suppress-health-check", "all", "--generation-database", "none", "--request-timeout", "60"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=240)
    assert run.returncode == 0, run.stdout[-6000:]
