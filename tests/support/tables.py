"""Flight tables for tests. All their flights are invented."""

import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.timetables.flights import clock
from app.timetables.options import SchedulesOptions, ScreeningOptions
from app.timetables.timetable import read_timetable


def read(table, **options):
    """The timetable and the warnings. A `|` in a text stands for the end of a line."""
    content = table.replace("|", "\n").encode() if isinstance(table, str) else table
    model, notices = SchedulesOptions if "marshals" in options else ScreeningOptions, []
    return read_timetable(content, model(**options), Limits(), notices), " ".join(each.text for each in notices)


def flights(table, **options):
    return ", ".join(f"{each.name} {clock(each.departs)}" for each in read(table, **options)[0].flights)


def names(table, **options):
    return " ".join(each.name for each in read(table, **options)[0].flights)


def landings(table, **options):
    return " ".join(clock(each.arrives) for each in read(table, marshals="1", **options)[0].flights)


def warned(table, **options):
    return read(table, **options)[1]


def refusal(table, **options):
    with pytest.raises(Problem, match="invalid_request") as raised:
        read(table, **options)
    return raised.value.detail
