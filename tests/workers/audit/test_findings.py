"""Which strategy and which bounds a job keeps from its searches. The searches here are written by hand."""

import math
from types import SimpleNamespace

import pytest

from tests.support.auditing import verdict
from tests.support.by_hand import game, on_targets
from tests.support.certificates import CERTIFICATES
from workers.findings import Findings

GAME = game(CERTIFICATES["targets"]["request"]["game"])
TIGHT, LOOSE = on_targets("probability", a=0.25, b=0.75), on_targets("probability", a=0.5, b=0.5)
"""They prove -0.75 and -0.5."""


def search(value=-1.0, *, plan=None, bound=math.inf, error=0.0, attack=None, relaxes=True, largest=10, **more):
    adapter = SimpleNamespace(
        audited_plan=lambda found, _: (found, verdict(value, **more)),
        name=lambda certificate: certificate and {"attack": certificate, "prices": []},
        in_game_units=lambda objective: objective,
        scale=SimpleNamespace(relaxes=relaxes, largest=largest),
    )
    best, certificate = SimpleNamespace(build=lambda: plan), None if attack is None else lambda: attack
    return adapter, SimpleNamespace(best=best, certificate=certificate, bound=bound, safe_bound=bound + error)


def after(*searches, gap=1e-4):
    findings = Findings(GAME, gap)
    for each in searches:
        findings.add(*each)
    return findings


@pytest.mark.parametrize(("second", "plan", "value"), [(-2, "first", -1), (-1, "first", -1), (-0.9, "second", -0.9)])
def test_a_later_strategy_is_kept_only_if_it_is_better(second, plan, value):
    findings = after(search(-1, plan="first"), search(second, plan="second"))
    assert (findings.plan, findings.claim.verdict.value) == (plan, value)


@pytest.mark.parametrize("attacks", [(TIGHT, LOOSE), (LOOSE, TIGHT), (TIGHT, None), (TIGHT, TIGHT[::-1]), ([], TIGHT)])
def test_the_first_of_the_tightest_certificates_is_kept(attacks):
    findings = after(*(search(attack=attack) for attack in attacks))
    assert findings.witness == {"bound": -0.75, "attack": TIGHT, "prices": []}
    assert (findings.claim.bound, findings.claim.certified) == (-0.75, True)


@pytest.mark.parametrize(
    ("searches", "bound"),
    [
        ([search(bound=-0.5), search(bound=-0.25)], -0.5),
        ([search(bound=-0.25), search(bound=-0.5)], -0.5),
        ([search(bound=-0.5, relaxes=False)], 0),
        ([search(bound=-math.inf)], 0),
        ([search(8, bound=6, sense=-1)], -6),
        ([search(bound=-0.5, error=0.125)], -0.5),
        ([search(bound=-0.5, error=0.125, largest=10.02)], -0.375),
        ([search(bound=-0.5, error=0.9e-8, largest=1e9)], -0.5),
    ],
)
def test_the_least_bound_is_kept_with_any_error_that_is_not_negligible(searches, bound):
    findings = after(*searches)
    assert (findings.claim.bound, findings.claim.certified, findings.witness) == (bound, False, None)


@pytest.mark.parametrize(
    ("largest", "gap", "below_precision"), [(1e9, 0.49, True), (1e9, 0.5, False), (10, 0.49, False)]
)
def test_a_game_is_below_precision_if_its_gap_is_open_and_its_payoffs_dwarf_its_value(largest, gap, below_precision):
    assert after(search(bound=-0.5, payoffs=[0, -1, -largest]), gap=gap).below_precision is below_precision
