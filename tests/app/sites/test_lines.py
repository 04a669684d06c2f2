"""The flow of queues between windows, worked by hand."""

import numpy as np
import pytest

from app.sites.screening.days.lines import Lines, Stage, fastest_mix, places
from app.sites.screening.days.stored import Backlog, Held
from tests.support.sites import CAPACITY, TUESDAY, WEDNESDAY, Desk, at, flights


def lines_of(desk, day=TUESDAY, **backlog):
    with desk.open() as site:
        return Lines.of(site.settings, site.layout(day), Backlog(**backlog))


def test_the_fastest_mix_fills_every_resource_that_it_can():
    with Desk().open() as site:
        mix = fastest_mix(site.settings, CAPACITY, ["arch", "scanner", "dog"])
        assert mix == pytest.approx({"arch": 540 / 690, "scanner": 90 / 690, "dog": 60 / 690})
        mix = fastest_mix(site.settings, CAPACITY | {"arch": 80}, ["arch", "scanner", "dog"])
        assert mix == pytest.approx({"arch": 40 / 170, "scanner": 90 / 170, "dog": 40 / 170})


@pytest.mark.parametrize(("time", "expected"), [("09:58", [20, 3, 1]), ("09:40", [200, 30, 4])])
def test_part_of_a_window_has_its_share_of_the_places_and_a_brief_one_rounds_up(time, expected):
    desk = Desk(flights(TUESDAY))
    desk.change({"capacity": {"dog": 10}, "from": f"{TUESDAY}T{time}"})
    assert [places(rate, desk.windows(TUESDAY)[time]) for rate in (600, 90, 10)] == expected


@pytest.mark.parametrize(
    ("rates", "moves", "first", "minutes"),
    [
        ([60, 120, 120], {}, 0, 65),  # 30 people in the first half hour, 60 in the second, and 10 in five minutes.
        ([60, 0, 120], {}, 0, 95),
        ([60, 0, 120], {0: [0.0]}, 0, 80),  # The line has moved, and goes on at its last pace.
        ([30, 60, 0], {0: [0.0]}, 2, 100),
        ([60, 0, 0], {}, 0, None),
    ],
)
def test_a_wait_lasts_until_the_last_person_is_served(rates, moves, first, minutes):
    stages = [Stage(minutes=30, rates=[rate], places=[0], joining=[0], moves={} if rate else moves) for rate in rates]
    assert Lines(opening=[0], stages=stages, headroom=None, window_minutes=30).wait(first, 0, 100) == minutes


def test_people_who_are_released_join_the_lines_of_their_own_teams_beside_a_count():
    desk = Desk(flights(TUESDAY), now=at(TUESDAY, "09:00"))
    desk.day(TUESDAY)
    desk.change({"waiting": {"arch": 7}})
    later = 10**13
    held = [Held(later, "", "high", 20), Held(later + 1, "", "high", 10), Held(later, "", "low", 69)]
    # Level high goes three to two to the scanner and the dog. A dog's people pass the arch as well.
    assert lines_of(desk, held=held).stages[0].joining == pytest.approx([7 + 12 + 60, 18 + 9, 12 + 6])


def test_the_line_of_a_closed_resource_moves_only_within_its_terminal():
    def queues(**own):
        desk = Desk(now=at(TUESDAY, "09:10"), **own)
        desk.change({"capacity": {"scanner": 0}}, {"waiting": {"scanner": 50}})
        lines = lines_of(desk)
        return max(before.tolist() for before, _ in lines.queues(np.zeros((len(lines.stages), 3))))

    assert queues() == pytest.approx([50, 0, 5])
    assert queues(terminals={"A": ["scanner", "arch"], "B": ["dog"]}) == pytest.approx([50, 0, 0])


def test_a_line_that_nobody_can_take_lapses_at_midnight_and_not_before():
    desk = Desk(now=at(TUESDAY, "22:00"))
    desk.change({"capacity": dict.fromkeys(CAPACITY, 0)})

    def left(day):
        lines = lines_of(desk, day, queue={"dog": 9})
        return [after[2] for _, after in lines.queues(np.zeros((len(lines.stages), 3)))]

    assert (set(left(TUESDAY)), set(left(WEDNESDAY))) == ({9}, {0})
