"""From a job's certificate to `watchbill verify`."""

import json
import subprocess
import sys

import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.documents.certificates import assemble_stored
from app.store.compression import decompress
from app.store.plans import pack
from testbed import games
from testbed.service import environment
from tests.support import instances
from tests.support.certificates import checked, failures
from tests.support.command import run
from tests.support.solving import as_sent, read
from tests.support.stores import store_of
from workers.run import Run


def fetch(service, game, **options):
    job = service.solve(game, **options)
    return job, service.http.get(f"/v1/jobs/{job['id']}/certificate")


def test_its_mix_is_whole_and_within_a_limit(service):
    game = games.marshals(0, 900, 2500, 2, [20] * 6)
    job, answer = fetch(service, game)
    paged, whole = job["result"]["strategy"]["mix"], answer.json()["result"]["strategy"]["mix"]
    assert len(paged["items"]) < len(whole["items"]) == paged["total"]
    stored = store_of(service).hmget(f"watchbill:job:{job['id']}", "request", "result", "plan", "witness")
    with pytest.raises(Problem, match=r"over the limit of 20\."):
        assemble_stored(*map(decompress, stored), Limits(max_game_size=20))

    brief = json.loads(assemble_stored(*map(decompress, stored), Limits(max_game_size=20_000)))
    assert (brief["result"]["strategy"]["mix"]["items"], failures(checked(brief))) == ([], [])
    first, *others = brief["stints"]
    for stints, line in (([first | {"start": 0, "end": 1}] * 2 + others, "Strategy"), (others, "Value")):
        assert checked(brief | {"stints": stints})[line][0] == "fails"


def test_verify_says_what_it_checked_and_loads_no_solver_and_no_store(service):
    line = [sys.executable, "-X", "importtime", "-m", "watchbill", "verify", "-"]
    given = fetch(service, instances.checkpoint())[1].text
    done = subprocess.run(line, input=given, env=environment(), capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout.splitlines()[-1]) == (0, "The certificate holds.")
    assert "The attack and prices prove that no strategy does better" in done.stdout
    assert not any(name in done.stderr for name in ("ortools", "scipy", "redis", "workers.solvers"))


def test_verify_has_an_exit_code_for_what_fails_what_is_unchecked_and_what_is_no_certificate(service):
    job, answer = fetch(service, instances.example("canine-units"))
    changed = answer.json()
    changed["result"]["value"] += 0.1
    outcomes = [
        run("verify", "-", given=answer.text),
        run("verify", "-", "--strict", given=answer.text),
        run("verify", "-", given=json.dumps(changed)),
    ]
    assert [(done.returncode, done.stdout.splitlines()[-1]) for done in outcomes] == [
        (0, "Nothing fails, but not checked: bound."),
        (8, "Nothing fails, but not checked: bound."),
        (1, "The certificate FAILS: value, gap, game."),
    ]
    refused = run("verify", "-", given=json.dumps(job))
    assert (refused.returncode, "This is not a certificate" in refused.stderr) == (3, True)


def test_tours_whose_mix_is_too_long_are_given_as_stints():
    request = {"game": instances.example("marshal-tours")}
    solved = Run(read(request["game"])).finish()
    stored = json.dumps(request).encode(), json.dumps(as_sent(solved.result)).encode(), pack(solved.plan)
    limits = Limits(max_game_size=len(solved.plan.timeline.option))
    brief = json.loads(assemble_stored(*stored, json.dumps(solved.witness).encode(), limits))
    assert (brief["result"]["strategy"]["mix"]["items"], failures(checked(brief))) == ([], [])
    assert brief["stints"][0].keys() == {"base", "flights", "start", "end"}
    assert "Value" in failures(checked(brief | {"stints": brief["stints"][1:]}))
