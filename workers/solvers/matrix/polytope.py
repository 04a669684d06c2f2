"""The facets of the convex hull of some points, by the double description method (Motzkin et al. 1953).

Every point's first coordinate is 1, so a facet is a vector with `facet @ point >= 0` for every point. The hull starts
as a simplex and takes in one corner at a time, which is the furthest point beyond some facet. The facets that it lies
beyond are removed, and each ridge between one of those and one that stays makes a new facet with it.
"""

import numpy as np

from app.base.arrays import Floats, Mask
from workers.solvers import tolerances
from workers.solvers.linear import StopToken


def spanning_rows(table: Floats, most: int, stop: StopToken) -> list[int]:
    """Up to `most` rows, starting with the first, each the furthest from the span of those before it.

    They end early once every row is near their span, so they are never close to being dependent.
    """
    rest, chosen, row = table.copy(), list[int](), 0
    while len(chosen) < most and np.abs(rest[row]).max() > tolerances.INDEPENDENT:
        stop.check()
        chosen.append(row)
        rest -= np.outer(rest @ rest[row], rest[row] / (rest[row] @ rest[row]))
        row = int(np.square(rest).sum(1).argmax())
    return chosen


def facets_of(points: Floats, most: int, stop: StopToken) -> Floats | None:
    """(facets, coordinates), each with a largest entry of size 1.

    None if the hull is flat, or if it has more than `most` facets on the way.
    """
    size = points.shape[1]
    if len(corners := spanning_rows(points, size, stop)) < size:
        return None
    facets = np.asarray(np.linalg.inv(points[corners]).T, np.float64)
    while len(facets) <= most:
        stop.check()
        facets /= np.abs(facets).max(1, keepdims=True)
        # The newest facets are the likeliest to have a point beyond them.
        crossed = next((each for each in facets[::-1] if (points @ each).min() < -tolerances.FEASIBILITY), None)
        if crossed is None:
            return facets
        touches = np.abs(facets @ points[corners].T) <= tolerances.FEASIBILITY
        corners.append(int((points @ crossed).argmin()))
        facets = _taking_in(points[corners[-1]], facets, touches)
    return None


def _taking_in(point: Floats, facets: Floats, touches: Mask) -> Floats:
    """The facets once `point` is in the hull. `touches` is (facets, corners): which corners lie on each."""
    height, on = facets @ point, touches.astype(float)
    beyond, within = height < -tolerances.FEASIBILITY, height > tolerances.FEASIBILITY
    gone, kept = np.nonzero(beyond[:, None] & within & (on @ on.T >= len(point) - 2))
    # Two facets meet in a ridge if no third one has all the corners that they share.
    ridge = ((on[gone] * on[kept]) @ (1 - on.T) == 0).sum(1) == 2
    gone, kept = gone[ridge], kept[ridge]
    return np.vstack([facets[~beyond], height[kept, None] * facets[gone] - height[gone, None] * facets[kept]])
