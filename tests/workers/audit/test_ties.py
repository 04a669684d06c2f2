"""When two attacks tie, and when the attacker's payoffs are too far apart to tell."""

import numpy as np
import pytest

from workers.audit.ties import Choice


def choice(*payoffs, favoured=True):
    """The defender would rather that he took the second."""
    return Choice(np.array([payoffs], float), np.ones((1, 1)), np.array([-10.0, -1, -5]), favoured=favoured)


@pytest.mark.parametrize(
    ("best", "tie", "worst"), [(100, 1e-4, -1e4), (0, 1e-8, -1e4), (1e6, 1e-5, 1e6 - 10), (-1e6, 1e-5, -1e6 - 10)]
)
@pytest.mark.parametrize(("share", "attack"), [(0.99, 1), (1.01, 0)])
def test_favourable_attacks_tie_within_a_share_of_their_size_or_of_the_range(best, tie, worst, share, attack):
    payoffs = best, best - share * tie, worst
    found = choice(*payoffs)
    assert (found.exact, found.attack, found.utility) == (0, attack, payoffs[attack])


@pytest.mark.parametrize(
    ("best", "tie", "worst"),
    [(100, 5e-6, -1e4), (1e-3, 1e-8, -1e4), (1e6, 5e-7, 1e6 - 10)],
    ids=["size", "least", "offset"],
)
@pytest.mark.parametrize(("share", "attack"), [(0.99, 0), (1.01, 1)])
def test_a_near_tie_goes_against_the_defender(best, tie, worst, share, attack):
    assert choice(best - share * tie, best, worst, favoured=False).attack == attack


@pytest.mark.parametrize(("short", "attack"), [(0.99e-7, 0), (1.01e-7, 1)])
def test_attacks_worth_about_0_tie_within_a_share_of_the_smallest_payoff(short, attack):
    caught = np.array([[1, 1 - short / 2], [0, short / 2]])
    assert Choice(np.array([[0, 0], [2, 2]]), caught, np.array([-10.0, -1])).attack == attack


def test_the_larger_of_two_sizes_sets_their_tie():
    found = Choice(np.array([[0, 100], [0, -100 - 1e-4]]), np.full((2, 2), 0.5), np.array([-10.0, -1]), favoured=True)
    assert (found.exact, found.attack) == (0, 1)


def test_an_attacker_who_gets_the_same_everywhere_does_as_the_defender_likes():
    found = choice(0, 0, 0)
    assert (found.attack, found.wide, found.near_ties) == (1, False, False)


@pytest.mark.parametrize(
    ("best", "spread", "wide", "near_ties"),
    [(0.5, 5e5, False, False), (0.5, 5e5 + 0.25, True, False), (2, 2e9, True, False), (2, 2e9 + 1, True, True)],
)
def test_a_range_far_beyond_the_smallest_payoff_is_wide_and_beyond_the_best_ties(best, spread, wide, near_ties):
    found = choice(best, 0.5, best - spread)
    assert (found.wide, found.near_ties) == (wide, near_ties)


@pytest.mark.parametrize(("third", "loss", "near_ties"), [(2, -5, True), (1 + 0.9e-6, -5, False), (2, -1, False)])
def test_a_best_response_that_ties_with_two_attacks_which_differ_blurs_the_choice(third, loss, near_ties):
    """The first attack is worth 3 and ties within 10. The defender likes the second, worth 1."""
    payoffs = np.array([[1e7 + 6, 1, third], [-1e7, 1, third]])
    found = Choice(payoffs, np.full((2, 3), 0.5), np.array([-10.0, -1, loss]), favoured=True)
    assert (found.exact, found.attack, found.near_ties) == (0, 1, near_ties)
