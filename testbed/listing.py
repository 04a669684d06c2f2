"""Counts the tours of a `tours` game, and writes them out as a `schedules` game."""

import sys

import numpy as np

from app.games.tour_graph import TourGraph
from app.games.tours import ToursGame
from watchbill.json_object import Json


def count_tours(game: Json) -> int:
    """Return the number of legal tours, without listing them."""
    return sum(_count(graph) for graph in ToursGame.model_validate(game).graphs if graph.layers)


def _count(graph: TourGraph) -> int:
    """For each deadline, count the paths home from every node, and add up those of the first legs that have it."""
    deadlines = np.minimum(graph.departs[graph.layers[0].flights] + graph.duty, graph.last_landing())
    total = 0
    for deadline in np.unique(deadlines):
        in_time, paths = graph.arrives <= deadline, np.zeros(0, np.int64)
        for layer in reversed(graph.layers):
            running = np.r_[0, paths[layer.after.nodes].cumsum()]
            paths = np.where(layer.ends, in_time[layer.flights], running[layer.after.last] - running[layer.after.first])
        total += int(paths[deadlines == deadline].sum())
    return total


def as_schedules(game: Json) -> Json:
    """Return the same game with every tour listed, and without the flights that are in none."""
    flights, graphs = game["flights"], ToursGame.model_validate(game).graphs
    schedules: list[Json] = []
    resources = []
    for base, graph in zip(game["bases"], graphs, strict=True):
        tours, first = graph.listed(sys.maxsize), len(schedules)
        assert tours is not None
        for number, tour in enumerate(tours.tolist(), first):
            schedules.append({"id": f"T{number}", "targets": [flights[leg]["id"] for leg in tour if leg >= 0]})
        if own := [each["id"] for each in schedules[first:]]:
            resources.append({"id": base["id"], "count": base["count"], "schedules": own})
    flown = {name for each in schedules for name in each["targets"]}
    targets = [_as_target(flight) for flight in flights if flight["id"] in flown]
    return {"kind": "schedules", "targets": targets, "schedules": schedules, "resources": resources}


def _as_target(flight: Json) -> Json:
    """Its label ends with the local time of departure, where the observer looks for it."""
    label = f"flight {flight['origin']}-{flight['destination']} {flight['departure'][11:16]}"
    return {key: flight[key] for key in ("id", "loss", "defender", "min_coverage") if key in flight} | {"label": label}
