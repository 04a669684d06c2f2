"""What a `tours` game refuses, and where it says that the fault is."""

import pytest

from tests.support.by_hand import TOURS
from tests.support.solving import faults


@pytest.mark.parametrize(
    ("part", "field", "value", "words"),
    [
        ("flights", "attacker", {"covered": -1, "uncovered": 1}, "general-sum payoffs in `attacker`"),
        ("flights", "departure", "2027-03-12T08:00", "needs its offset"),
        ("flights", "departure", "08:00", "a date and a time"),
        ("flights", "arrival", "2027-02-30T09:00Z", "a date and a time"),
        ("flights", "arrival", "2027-03-12T09:00+01:00", "after `departure`"),
        ("bases", "from", "2027-03-12", "needs its offset"),
        ("bases", "until", "2027-03-12T10:00Z", "after `from`"),
        ("bases", "airport", "Z", "flight from or to"),
    ],
)
def test_a_fault_is_refused_with_its_place(part, field, value, words):
    first, second, *rest = TOURS[part]
    ((pointer, detail),) = faults(TOURS | {part: [first, second | {field: value}, *rest]}).items()
    assert pointer == f"/game/{part}/1/{field}"
    assert words in detail


def test_ground_times_must_leave_room_for_a_connection():
    assert "over `max_ground_minutes`" in faults(TOURS | {"rules": {"min_ground_minutes": 361}})["/game/rules"]
