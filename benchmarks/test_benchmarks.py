"""The benchmarks still run. Nothing here looks at a time."""

from dataclasses import replace

from app.kinds import KINDS
from benchmarks import measure
from benchmarks.cases import CASES, Case
from benchmarks.measure import run_case
from testbed import games


def test_a_case_is_measured_with_every_algorithm(service):
    rows = run_case(service, Case("Matrix", "tiny", 2, lambda seed: games.matrix(seed, 2, 2, 1)), 0, 6, [])
    assert [row.algorithm for row in rows] == ["auto", "dobss"]


def test_a_baseline_gets_five_times_as_long_as_auto_took(service, monkeypatch):
    solve, limits = measure._solve, []

    def recorded(service, game, row, options):
        limits.append(options.get("time_limit"))
        return replace(solve(service, game, row, options), seconds=7)

    monkeypatch.setattr(measure, "_solve", recorded)
    monkeypatch.setattr(measure, "_REPEATS", 0)
    run_case(service, Case("Matrix", "tiny", 2, lambda seed: games.matrix(seed, 2, 2, 1)), 0, 6, [])
    assert limits == [None, 35]


def test_every_kind_is_in_the_benchmark():
    assert {case.make(0)["kind"] for case in CASES if case.quick} == set(KINDS)
