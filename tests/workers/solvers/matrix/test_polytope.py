from itertools import combinations

import numpy as np
import pytest
from scipy.linalg import null_space

from workers.solvers.linear import Stopped, StopToken
from workers.solvers.matrix.polytope import facets_of

CUBE = np.c_[np.ones(8), np.array(list(np.ndindex(2, 2, 2)))]


def enumerated(points):
    """Every plane through some of the points that has all the others on one side."""
    found = set()
    for some in combinations(points, points.shape[1] - 1):
        if len(normals := null_space(some).T) == 1:
            found |= {rounded(each) for each in (normals[0], -normals[0]) if (points @ each).min() > -1e-9}
    return sorted(found)


def rounded(facet):
    return tuple((facet / np.abs(facet).max()).round(6).tolist())


@pytest.mark.parametrize("seed", range(12))
def test_each_facet_is_found_once_with_inner_repeated_and_coplanar_points(seed):
    rng, size = np.random.default_rng(seed), (12, 1 + seed % 6)
    points = np.c_[np.ones(12), rng.integers(0, 2, size) if seed < 6 else rng.integers(0, 5, size) / 4]
    assert sorted(map(rounded, facets_of(points, 500, StopToken()))) == enumerated(points)


def test_three_of_eight_have_two_facets_for_each_of_the_eight():
    points = np.array([[1, *np.isin(range(7), chosen)] for chosen in combinations(range(8), 3)], float)
    assert len(facets_of(points, 500, StopToken())) == 16


def test_a_flat_hull_has_no_answer():
    assert facets_of(CUBE[:4], 500, StopToken()) is None


def test_a_hull_with_too_many_facets_has_no_answer():
    assert facets_of(CUBE, 5, StopToken()) is None


def test_a_cancel_is_honoured():
    (stop := StopToken()).cancel()
    with pytest.raises(Stopped):
        facets_of(CUBE, 500, stop)
