"""What a marshal site's day is exposed to."""

import pytest

from app.games.trust import Uncertainty
from app.plans.sensitivity.study import study
from tests.support.marshals import TUESDAY, Desk, people, timetable, tours

TWO_TOURS = "XA1 DAL HOU 08:00, XA2 HOU DAL 10:00, XA3 DAL DEN 09:00, XA4 DEN DAL 11:00"


def test_the_exposure_follows_a_repair_and_writes_nothing():
    desk, values = Desk(timetable(TWO_TOURS, TUESDAY), people(DAL=1)), []
    (marshal,) = tours(desk.sheet(TUESDAY))
    for change in (None, {"marshal": marshal, "absent": True}):
        if change:
            desk.change(change)
        site, untouched = desk.draft(), desk.draft()
        exposure, value = site.exposure(TUESDAY), untouched.shown(TUESDAY)["value"]
        assert (exposure.value, study(exposure, [], Uncertainty())[0].worst) == pytest.approx((value, 2 * value))
        assert ({name: page for name, page in site.writes().items() if name != "head"}, site.events) == ({}, [])
        values.append(value)
    assert values[1] == pytest.approx(2 * values[0])
