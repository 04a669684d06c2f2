import weakref

from app.plans.evaluation.checkpoint import Checkpoint
from testbed import games
from tests.support.solving import read


def test_a_game_is_read_once_and_a_changed_copy_is_read_for_itself():
    game = read(games.screening_hour(0, 3)).game
    first = Checkpoint.read(game)
    assert len(set(Checkpoint.read(game.model_copy(update={"policy": "uniform"})).group)) == 1
    assert len(set(first.group)) == len(first.group)
    assert Checkpoint.read(game) is first


def test_what_was_read_goes_with_its_game():
    game = read(games.screening_hour(0, 3)).game
    remembered = weakref.ref(Checkpoint.read(game))
    assert remembered()
    del game
    assert remembered() is None
