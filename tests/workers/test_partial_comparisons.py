"""The comparisons and the report of games with partial strengths."""

from itertools import combinations

import numpy as np
import pytest

from app.report.coverage import externalities_content
from tests.support import tiny
from tests.support.enumerate_coverage import coverages, utility
from tests.support.rules import protected
from tests.support.solving import read, solve


def worth(game, coverage):
    """The value of a coverage, with ties against the defender. None if it misses a floor."""
    pairs = list(zip(game["targets"], coverage, strict=True))
    if any(share < target.get("min_coverage", 0) - 1e-9 for target, share in pairs):
        return None
    own, theirs = np.array([utility(target, share) for target, share in pairs]).T
    return own[theirs >= theirs.max() - 1e-9].min()


@pytest.mark.parametrize("seed", range(45))
def test_at_random_and_fixed_are_those_of_enumeration(seed):
    game = tiny.partial_posts(seed, general_sum=seed % 2)
    if seed % 3 == 0 and game["resource_count"]:
        game["targets"][0]["min_coverage"] = 0.5
    names = [each["id"] for each in game["targets"] + game["sites"]]
    every = [
        protected(game, {"posts": posts}) for posts in combinations(names, min(game["resource_count"], len(names)))
    ]
    at_random = worth(game, np.mean([[each[t["id"]] for t in game["targets"]] for each in every], 0))
    fixed = max(value for row in coverages(game) if (value := worth(game, row)) is not None)
    result = solve(game, compare=True)
    found = {each["name"]: each["value"] for each in result["comparisons"]}
    wanted = {"at_random": at_random, "fixed": fixed}
    assert found == pytest.approx(wanted, abs=1e-7)


def test_the_report_gives_each_partial_strength_and_speaks_of_average_protection():
    targets = [{"id": "a", "loss": 1, "protects": {"b": 0.5, "c": 1, "d": 0}}, *({"id": n, "loss": 1} for n in "bcd")]
    game = {"kind": "externalities", "resource_count": 1, "targets": targets}
    content = externalities_content(read(game).game, solve(game), {"posts": ["a"]})
    assert content.tables[-1].rows == [["a", "a, b (50%), c"]]
    assert "Its protection averages 40%." in content.weakest
