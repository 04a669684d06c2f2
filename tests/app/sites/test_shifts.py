import pytest

from app.sites.screening.schemas.settings import Shift, weekdays_in


@pytest.mark.parametrize(
    ("text", "days"),
    [("Mon-Fri", {0, 1, 2, 3, 4}), ("Tue – Thu", {1, 2, 3}), ("Fri-Mon", {4, 5, 6, 0}), ("sa, Tuesday", {5, 1})],
)
def test_days_are_ranges_or_lists_and_may_pass_the_weekend(text, days):
    assert weekdays_in(text) == days


@pytest.mark.parametrize("text", ["", "M", "Mon-Wed-Fri", "Mon-Fry", "Mon,"])
def test_other_days_are_refused(text):
    with pytest.raises(ValueError, match="days of the week"):
        weekdays_in(text)


@pytest.mark.parametrize(
    ("start", "until", "minutes"),
    [("4:30", "12:15", (270, 735)), ("22:10", "05:00", (1330, 1740)), ("06:00", "06:00", (360, 1800))],
)
def test_a_shift_that_does_not_end_later_ends_on_the_next_day(start, until, minutes):
    assert Shift.model_validate({"from": start, "until": until, "capacity": {}}).minutes == minutes
