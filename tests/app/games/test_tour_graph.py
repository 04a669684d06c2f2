"""The graph of a base's tours, against a list of them."""

import numpy as np
import pytest

from app.games import tour_graph
from app.games.tour_graph import Connections
from app.games.tours import ToursGame
from testbed.listing import count_tours
from tests.support import enumerate_tours


@pytest.fixture(scope="module")
def graphs():
    """Each base's graph, with its tours as tuples of flight numbers."""
    found = []
    for seed in range(25):
        game = enumerate_tours.network(seed, 9, floors=False)
        number = {flight["id"]: place for place, flight in enumerate(game["flights"])}
        tours = enumerate_tours.legal_tours(game)
        for base, graph in zip(game["bases"], ToursGame.model_validate(game).graphs, strict=True):
            own = [tuple(number[name] for name in tour["flights"]) for tour in tours if tour["base"] == base["id"]]
            found.append((graph, sorted(own)))
    return found


def as_tuples(rows):
    return sorted(tuple(row[row >= 0].tolist()) for row in rows)


def test_every_tour_is_listed_once_unless_there_are_too_many(graphs, monkeypatch):
    monkeypatch.setattr(tour_graph, "_BATCH", 5)
    for graph, tours in graphs:
        assert as_tuples(graph.listed(len(tours))) == tours
        assert not tours or graph.listed(len(tours) - 1) is None
        assert set(graph.flights().tolist()) == set().union(*tours)


def test_the_tours_through_some_flights_are_listed(graphs):
    rng = np.random.default_rng(0)
    for graph, tours in graphs:
        through = rng.random(len(graph.departs)) < 0.2
        assert as_tuples(graph.listed(len(tours), through)) == [tour for tour in tours if through[list(tour)].any()]


@pytest.mark.parametrize("least", [-np.inf, 1])
def test_improvements_are_ever_heavier_tours_that_end_with_the_heaviest(graphs, least):
    rng = np.random.default_rng(0)
    for graph, tours in graphs * 3:
        weight = rng.normal(0.5, size=len(graph.departs))
        weighs, best = {tour: weight[list(tour)].sum() for tour in tours}, least
        for claimed, tour in graph.improvements(weight, least):
            assert best < claimed == pytest.approx(weighs[tuple(tour.tolist())])
            best = claimed
        assert best == pytest.approx(max([least, *weighs.values()]))


@pytest.mark.parametrize("long_span", [0, 1000], ids=["by doubling", "by reading"])
def test_the_most_among_connections_is_that_of_each_span(long_span, monkeypatch):
    monkeypatch.setattr(tour_graph, "_LONG_SPAN", long_span)
    rng = np.random.default_rng(0)
    nodes, amounts, (first, last) = rng.permutation(32), rng.normal(size=32), np.indices((33, 33)).reshape(2, -1)
    first, last = first[first <= last], last[first <= last]
    expected = [amounts[nodes[one:other]].max(initial=-np.inf) for one, other in zip(first, last, strict=True)]
    assert Connections(nodes, first, last).most(amounts).tolist() == expected


def test_the_benchmarks_count_as_many_tours_as_there_are():
    for seed in range(15):
        game = enumerate_tours.network(seed, 9, floors=False)
        assert count_tours(game) == len(enumerate_tours.legal_tours(game)), seed
