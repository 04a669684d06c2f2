"""`watchbill solve` with `--certificate`, and with the flags that override options."""

import json

import pytest

from app.base.settings import Limits
from app.intake.requests import read_request
from tests.support import command, instances
from watchbill import Client, Problem
from watchbill.cli import overrides

GAME = instances.example("marshals")


def run(*arguments, body=b""):
    done = command.run("solve", "-", *arguments, given=body)
    return done.returncode, done.stdout, done.stderr


def timeless(certificate):
    return certificate | {"result": certificate["result"] | {"seconds": 0}}


@pytest.mark.parametrize("remote", [False, True])
def test_flags_override_a_utf16_request_and_the_certificate_is_the_services(service, tmp_path, remote):
    body = json.dumps({"game": GAME, "options": {"algorithm": "rand", "gap": 0.5, "deployments": 30}}).encode("utf-16")
    flags = ["--algorithm", "column_generation", "--time-limit", 50, "--gap", 0, "--seed", 0]
    proof = tmp_path / "certificate.json"
    code, out, err = run(*flags, "--json", "--certificate", proof, *["--url", service.url] * remote, body=body)
    job = service.solve(GAME, algorithm="column_generation", time_limit=50, gap=0, seed=0, deployments=30)
    assert (code, err, json.loads(out)["deployments"]) == (0, "", job["result"]["deployments"])
    with Client(service.url) as client:
        assert timeless(json.loads(proof.read_text())) == timeless(client.certificate(job["id"]))
    assert proof.stat().st_mode & 0o777 == 0o600


def test_the_certificate_is_silent_under_cron_and_shares_no_file(service, tmp_path):
    flags = ["--certificate", tmp_path / "file", "--url", service.url]
    assert run(*flags, body=json.dumps({"game": GAME}).encode()) == (0, "", "")
    code, _, err = run(*flags, "--output", tmp_path / "file")
    assert (code, "named twice" in err) == (2, True)


def test_a_bad_value_names_its_flag():
    code, _, err = run("--time-limit", "nan", "--gap", 2)
    assert (code, "--time-limit: " in err, "--gap: " in err) == (2, True, True)
    code, _, err = run("--algorithm", "rnd", body=json.dumps({"game": GAME}).encode())
    assert (code, "--algorithm: There is no schedules algorithm 'rnd'" in err) == (3, True)


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"[]",
        b'{"game": {"kind": "targets"}\n "options": {}}',
        b'{"game": {"kind": "targets"}, "options": {"gap": 1, "gap": 2}}',
        b'{"game": {"kind": "targets"}, "options": null}',
        b'\xef\xbb\xbf{"game": {"kind": "targets", "targets": [{"id": "\\ud800", "loss": NaN}]}}',
        b"[" * 5000,
    ],
    ids=["empty", "list", "broken", "repeated", "null", "nan", "deep"],
)
def test_faults_in_the_file_read_the_same_with_flags(body):
    with pytest.raises(Problem) as without:
        read_request(body, Limits())
    with pytest.raises(Problem) as flagged, overrides.applied({"gap": 0.1}, body, Limits()) as sent:
        read_request(sent, Limits())
    assert flagged.value.body == without.value.body
