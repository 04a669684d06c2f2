"""Random weeks with random disruptions. `Week` checks every step against facts that it keeps by itself."""

import pytest

from tests.support.marshal_weeks import Week

QUICK = (5, 11, 25)


@pytest.mark.parametrize("seed", QUICK)
def test_no_disruption_breaks_a_rule_or_changes_the_past(seed):
    Week(seed).run(30)


@pytest.mark.long
@pytest.mark.parametrize("seed", [0, 1, 2, 3, 4, 7, 9, 35])
def test_no_disruption_does_so_in_a_whole_week(seed):
    Week(seed, days=7).run(45)
