"""Every kind has every part, and nothing outside the table branches on one."""

import ast
import re
from pathlib import Path
from pkgutil import resolve_name
from typing import get_args

import orjson
import pytest

from app import examples
from app.games.strategies import Deployment
from app.kinds import KINDS
from testbed import games
from tests.support import instances, spans
from tests.support.solving import as_sent, read, solve
from workers.run import ADAPTERS, SOLVERS, Run

ROOT = Path(__file__).parents[2]
REFERENCE = ROOT / "docs" / "reference"


@pytest.mark.parametrize("name", KINDS)
def test_a_kind_has_every_part_and_they_fit_each_other(name):
    kind = KINDS[name]
    assert [get_args(model.model_fields["kind"].annotation) for model in (kind.game, kind.result)] == [(name,)] * 2
    assert next(iter(kind.algorithms)) == "auto"
    assert all(
        map(
            callable,
            [ADAPTERS[name], resolve_name(kind.verifier), *(SOLVERS[a.module] for a in kind.algorithms.values())],
        )
    )
    assert kind.bound is None or callable(resolve_name(kind.bound))
    assert get_args(kind.result.model_fields["deployments"].annotation)[0] in get_args(Deployment)
    assert f'["{name}", ' in (ROOT / "app" / "http" / "console" / "jobs" / "words.js").read_text()
    (row,) = re.findall(rf"^\| \[?`{name}`.*", (REFERENCE / "games.md").read_text(), re.MULTILINE)
    assert ["auto", *re.findall(r"`(\w+)`", row.split("|")[-2])] == [*kind.algorithms]

    named = [entry["name"] for entry in examples.listed() if entry["kind"] == name]
    assert named, "it needs an example"
    request = read(examples.request(named[0])["game"])
    solved = Run(request).finish()
    (deployment,) = as_sent(solved.result)["deployments"]
    assert type(solved.plan) in kind.plans.values()
    assert kind.content(request.game, solved.result, deployment).tables
    headings, *rows = kind.sheet(request.game, deployment)
    assert {len(row) for row in rows} == {len(headings)}


@pytest.mark.parametrize("name", KINDS)
def test_every_algorithm_solves_a_tiny_game_of_its_kind(name):
    """Staffing has no payoffs to strain, so it is not among the games for the tests of precision."""
    tiny = [games.staffing(0, 5, 6, 2), *(spans.strained(key, "offset", 0, 0) for key in spans.KINDS)]
    own = [game for game in tiny if game["kind"] == name]
    for algorithm, each in KINDS[name].algorithms.items():
        game = next(game for game in own if not each.objection(read(game).game))
        assert solve(game, algorithm=algorithm)["algorithm"] == algorithm


def test_a_stored_name_stands_for_one_plan():
    pairs = {pair for kind in KINDS.values() for pair in kind.plans.items()}
    assert len(pairs) == len({name for name, _ in pairs}) == len({plan for _, plan in pairs})


def test_nothing_else_compares_with_the_name_of_a_kind_or_tests_for_a_games_class():
    classes, found = {kind.game.__name__ for kind in KINDS.values()}, []
    for path in (path for package in ("app", "workers", "watchbill") for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Compare) and "kind" in ast.unparse(node.left):
                found += [(path.name, node.lineno) for n in ast.walk(node) if getattr(n, "value", None) in [*KINDS]]
            if isinstance(node, ast.Call) and ast.unparse(node.func) == "isinstance":
                found += [(path.name, node.lineno) for n in ast.walk(node) if getattr(n, "id", None) in classes]
    assert found == []
    assert not re.search(r"kind\s*(==|!=|in\b)", (ROOT / "app" / "report" / "page.html").read_text())


def test_the_manual_has_every_stage():
    sources = "".join(path.read_text() for package in ("app", "workers") for path in (ROOT / package).rglob("*.py"))
    stages = set(re.findall(r'stage"?(?: =|:) "(\w+)"', sources))
    assert len(stages) > 8
    assert [stage for stage in stages if f"`{stage}`" not in (REFERENCE / "api.md").read_text()] == []


@pytest.mark.parametrize("name", ["checkpoint", "marshals", "canine-units", "cameras"])
def test_a_deployment_is_reckoned_a_little_shorter_than_it_is(name):
    request = read(instances.example(name), deployments=20, seed=0)
    lengths = [len(orjson.dumps(each)) for each in as_sent(Run(request).finish().result)["deployments"]]
    assert max(lengths) / 3 < request.game.deployment_bytes() <= min(lengths)
