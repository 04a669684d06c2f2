"""The typed dictionaries agree with real answers, and a type checker can use them."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from app import examples
from app.kinds import KINDS
from tests.support.hints import fits
from watchbill import Client, types

PROGRAM = """
from typing import assert_type
from watchbill import Client, solve
from watchbill.types import Job, Result

result = solve({}, progress=lambda now: assert_type(now["bound"], float | None))
if result["kind"] == "screening":
    assert_type(result["strategy"]["windows"][0]["resources"][0]["price"], float)
elif result["kind"] == "schedules":
    assert_type(result["strategy"]["mix"]["items"][0]["deployment"]["assignments"], dict[str, list[str]])
    result["deployments"][0]["posts"]  # wrong
if result["coverable"]:
    assert_type(result["coverable"]["gap"], float)
result["vaule"]  # wrong

client = Client()
job: Job = client.wait("id")
assert_type(client.wait("id")["result"], Result)
client.job("id")["result"]["proof"]  # wrong
assert_type(client.certificate("id")["bound"], float | None)
if "posts" in (deployment := client.draw("id")[0]):
    assert_type(deployment["posts"], list[str])
for sheet in client.site("name").watch_sheet():
    if "stranded" in sheet:
        assert_type(sheet["rows"][0]["marshal"], str)
    else:
        assert_type(sheet["rows"][0]["team"], str | None)
"""


def test_real_answers_of_every_kind_fit_their_types(service):
    requests = [examples.request(each["name"]) for each in examples.listed() if "newark" not in each["name"]]
    requests[0]["game"]["headroom"] = {}
    requests[1]["game"]["targets"][0]["min_coverage"] = 0.5
    requests.append(examples.request("patrol-budget") | {"options": {"algorithm": "greedy"}})
    assert {request["game"]["kind"] for request in requests} == set(KINDS)
    with Client(service.url) as client:
        for submitted in [client.submit(request) for request in requests]:
            job, certificate = client.wait(submitted["id"]), client.certificate(submitted["id"])
            assert fits(job, types.SolvedJob), job["kind"]
            assert fits(certificate, types.Certificate), job["kind"]
            assert fits(client.draw(job["id"]), list[types.Deployment]), job["kind"]
        lane = client.wait(client.submit(requests[0])["id"])["id"]
        passenger = {"id": "1", "window": "06:00", "target": "UA1096", "risk_level": "high"}
        assert fits(client.assign(lane, [passenger]), list[types.PassengerAssignment])
        assert fits(client.simulate(lane), types.Simulation)


@pytest.mark.long
def test_mypy_narrows_results_and_finds_wrong_keys(tmp_path):
    pytest.importorskip("mypy", reason="mypy is not installed. `make lint` installs it.")
    (tmp_path / "mypy.ini").write_text("[mypy]\nstrict = True\n[mypy-httpx.*,orjson.*]\nfollow_imports = skip\n")
    flags = ["--config-file", tmp_path / "mypy.ini", "--cache-dir", tmp_path, "--follow-imports", "silent"]
    command = [sys.executable, "-m", "mypy", *flags, "-c", PROGRAM]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=120)
    wrong = {str(number) for number, line in enumerate(PROGRAM.split("\n"), 1) if line.endswith("# wrong")}
    assert set(re.findall(r":(\d+): error", done.stdout)) == wrong, done.stdout
