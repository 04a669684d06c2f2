"""Tables of marshals."""

import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.games.reading import Reading
from app.timetables.marshals import read_marshals


def read(table, notices=None, **reading):
    return read_marshals(table.encode(), Reading(**reading), Limits(), [] if notices is None else notices)


def days_off(cell, **reading):
    return read(f'id,base,days off\nM01,DAL,"{cell}"', **reading)[0]["days_off"]


@pytest.mark.parametrize(
    "table",
    [
        'Marshal,Base,Days off\nM01,dal,"Sat, Sun"\nM02,MCI,\nm01,DAL,2027-03-12',
        "Roster, March\n\nName;Badge #;Home airport;RDO;Leave\nAl;M01;Dallas (DAL);Sat, Sun;12.03.2027\nBo;M02;MCI;-;",
        "employee\tdomicile\toff\tleave from\tleave to\nM01\tDAL\tSa/Su\t12MAR27\t12MAR27\nM02\tMCI",
        '[{"id": "M01", "base": "DAL", "daysOff": ["Sat-Sun", "2027-03-12"]}, {"id": "M02", "base": "MCI"}]',
    ],
)
def test_headings_and_files_vary_and_rows_add_up(table):
    first = {"id": "M01", "base": "DAL", "days_off": ["Sat", "Sun", "2027-03-12"]}
    assert read(table) == [first, {"id": "M02", "base": "MCI", "days_off": []}]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Mon-Wed & Sat", "Mon Tue Wed Sat"),
        ("weekends", "Sat Sun"),
        ("none", ""),
        ("2027-03-12/2027-03-19", "2027-03-12/2027-03-19"),
        ("3/12/2027 - 3/19/2027, 4/1/27", "2027-03-12/2027-03-19 2027-04-01"),
        ("Sun, March 12, 2027 to March 19, 2027", "Sun 2027-03-12/2027-03-19"),
        ("Friday, March 12, 2027", "2027-03-12"),
        ("Fri; 2027-03-12 2027-03-14", "Fri 2027-03-12 2027-03-14"),
        ("2027-03-12 00:00:00", "2027-03-12"),
    ],
)
def test_a_cell_holds_several_kinds_of_days(cell, expected):
    assert days_off(cell) == expected.split()


@pytest.mark.parametrize(
    "cell",
    ["12-14 Mar", "12-14 Mar 2027", "2", "Mar", "S", "yes", "2027-02-30", "2027-03-19 to 2027-03-12", "2027-03-12 -",
     "Fri, 2027-03-12", "Sat 2027-03-12", "2027-03-12 (Fri)", "03/04/2027", "13.03.2027/19.03.2027", "from 2027-03-12"],
)  # fmt: skip
def test_a_bad_or_ambiguous_cell_is_refused_with_its_place(cell):
    with pytest.raises(Problem, match="Row 2, column 'days off'"):
        days_off(cell)


def test_the_order_of_dates_can_be_given():
    assert days_off("03/04/2027", date_order="dmy") == ["2027-04-03"]


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("id,base\nM01,DAL\nM01,MCI", "Row 3, column 'base'.*differs from DAL"),
        ("id,base\nM01,DAL/MCI", "Row 2, column 'base'"),
        ("id,base\nM01,Dallas", "Row 2, column 'base'"),
        ("id,base\n,DAL", "Row 2, column 'id'"),
        ("id,base,off\nM01,DAL,Sat,Sun", "Row 2: It has 4 cells"),
        ("id,base,leave from,leave to\nM01,DAL,2027-03-12,", "Row 2, column 'leave to'"),
        ("id,base,leave from\nM01,DAL,2027-03-12", "one end"),
        ("id,town\nM01,DAL", "`column=base=HEADING`"),
        ("id,badge,base\n1,M01,DAL", "`column=id=2`"),
        ("id,base", "no marshals"),
    ],
)
def test_a_bad_table_is_refused(table, message):
    with pytest.raises(Problem, match=message):
        read(table)


@pytest.mark.parametrize(("heading", "cell"), [("frei", "Sat"), ("notes", "on leave soon"), ("Sat", "x"), ("", "Sun")])
def test_a_column_that_may_hold_days_off_is_asked_about(heading, cell):
    table = f"id,base,{heading},phone\nM01,DAL,{cell},214-555-0100"
    with pytest.raises(Problem, match="Does it hold days off"):
        read(table)
    assert read(table, ignore=[heading or "3"])[0]["days_off"] == []


def test_columns_can_be_named_and_a_total_is_left_out_with_a_notice():
    notices, column = [], ["id=wer", "base=wo", "days_off=frei"]
    marshals = read("wer,wo,frei\nM01,FRA,Samstag\nTotal,1,", notices, column=column)
    assert marshals == [{"id": "M01", "base": "FRA", "days_off": ["Sat"]}]
    assert [(each.code, each.rows) for each in notices] == [("left_out_not_marshals", [3])]


def test_a_first_name_and_a_last_name_make_one_name():
    found = read("Staff\n\nSurname,First name,Base,Leave\nLee,Ann,DAL,Sat\nRay,Ann,DAL,\nLee,Ann,DAL,Sun")
    assert [(each["id"], each["days_off"]) for each in found] == [("Ann Lee", ["Sat", "Sun"]), ("Ann Ray", [])]
    assert read("First name,Last name,Badge,Base\nAnn,Lee,7,DAL")[0]["id"] == "7"


@pytest.mark.parametrize(
    ("table", "column"),
    [
        ("name,base,Nom\nAnn,DAL,Lee\nAnn,DAL,Ray\nBo,DAL,Ray", "Nom"),
        ("name,base,Status\nAnn,DAL,Active\nBo,DAL,Retired", "Status"),
    ],
)
def test_an_unread_column_that_tells_people_apart_or_says_who_can_fly_is_a_question(table, column):
    with pytest.raises(Problem) as refusal:
        read(table)
    (asked,) = refusal.value.errors
    assert [(each["option"], each["value"]) for each in asked["answers"]] == [("ignore", column)]
    assert [each["id"] for each in read(table, ignore=[column])] == ["Ann", "Bo"]


def test_a_column_that_is_the_same_for_all_or_is_about_leave_is_no_question():
    table = "name,base,Status,Leave type\nAnn,DAL,Active,annual\nAnn,DAL,Active,training\nBo,DAL,Active,"
    assert [each["id"] for each in read(table)] == ["Ann", "Bo"]
