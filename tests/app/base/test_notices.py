"""Warnings as data: their codes, their fields, and what reads them."""

import re
from pathlib import Path

import orjson
import pytest

from app import examples
from app.base.notices import CODES, RETIRED, notice, with_notices
from app.base.problems import Problem
from app.base.settings import Limits
from app.documents.report import render
from app.intake.requests import describe, evaluate, read_request
from app.timetables.options import SchedulesOptions, ScreeningOptions
from app.timetables.schedules import schedules_request
from app.timetables.screening import screening_request
from tests.support.solving import as_sent
from workers.run import Run

ROOT = Path(__file__).parents[3]
TABLE = b"""flight,origin,destination,departure,arrival,seats,status
XA1,AAA,BBB,07:00,08:00,100,
XA2,BBB,AAA,09:00,10:00,100,
XA3,AAA,CCC,11:00,12:00,,
XA4,AAA,DDD,12:00,13:00,100,Cancelled
XA5,AAA,EEE,13:00,14:00,,
"""


def fields_of(notices):
    return [{name: value for name, value in each.items() if name != "text"} for each in notices]


def read(request):
    return read_request(orjson.dumps(request), Limits())


def test_the_codes_that_are_described_are_those_that_the_source_uses():
    files = [path for pattern in ("app/**/*.py", "app/**/*.js", "workers/**/*.py") for path in ROOT.glob(pattern)]
    source = "".join(path.read_text() for path in files if path.name != "notices.py")
    assert {code for code in CODES if f'"{code}"' not in source} == set(RETIRED)
    used = re.findall(r'\bnotice\(\s*"(\w+)"', source) + re.findall(r'"(left_out_\w+)"', source)
    assert set(used) - set(CODES) == set()


def test_a_long_list_is_cut_but_keeps_its_count_and_can_still_be_compared():
    ids = [f"t{number}" for number in range(30)]
    one, reordered, other = (notice("uncoverable_targets", "", ids=each) for each in (ids, ids[::-1], [*ids[:29], "x"]))
    assert (one.ids, one.count) == (other.ids, other.count) == (ids[:20], 30)
    assert one.digest == reordered.digest != other.digest
    cut = notice("column_unread", "x" * 5000, rows=range(1, 31), column="x" * 600)
    assert (cut.rows, cut.count, len(cut.text), len(cut.column)) == (list(range(1, 21)), 30, 4000, 512)


def test_texts_and_notices_stay_in_step_when_more_are_added():
    answer = with_notices(with_notices({}, [notice("no_pool", "One.")]), [notice("roster_kept", "Two.", count=0)])
    assert answer == {
        "warnings": ["One.", "Two."],
        "notices": [{"code": "no_pool", "text": "One."}, {"code": "roster_kept", "text": "Two.", "count": 0}],
    }


def test_a_table_gives_its_warnings_in_the_request_and_validation_evaluation_and_result_agree():
    request = schedules_request(TABLE, SchedulesOptions(marshals="AAA=1"), Limits()).request
    assert fields_of(request["about"]["notices"]) == [
        {"code": "left_out_cancelled", "count": 1, "ids": ["XA4"], "rows": [5]},
        {"code": "invented_losses", "count": 4, "total": 4},
        {"code": "flights_without_tours", "count": 2, "total": 4},
    ]
    for answer in (
        describe(orjson.dumps(request), Limits()).model_dump(exclude_none=True),
        orjson.loads(evaluate(orjson.dumps({"game": request["game"], "strategy": {"coverage": {}}}), Limits())),
        Run(read(request | {"options": {"compare": True}})).finish().result,
    ):
        assert fields_of(answer["notices"]) == [{"code": "uncoverable_targets", "count": 2, "ids": ["XA3", "XA5"]}]
        assert answer["warnings"] == [answer["notices"][0]["text"]]


def test_a_screening_table_names_the_rows_that_were_left_out_or_given_seats():
    request = screening_request(TABLE, None, ScreeningOptions(airport="AAA"), Limits()).request
    assert fields_of(request["about"]["notices"]) == [
        {"code": "left_out_other_airport", "count": 1, "ids": ["XA2"], "rows": [3]},
        {"code": "left_out_cancelled", "count": 1, "ids": ["XA4"], "rows": [5]},
        {"code": "invented_seats", "count": 2, "rows": [4, 6]},
        {"code": "invented_losses", "count": 3, "total": 3},
        {"code": "invented_checkpoint"},
    ]


def test_the_report_leads_with_a_note_by_its_code_and_by_its_words_only_if_it_has_none():
    coded = {"Made up.": "invented_losses", "Column invented.": "column_unread", "Deleted.": "invented_seats"}
    notes = ["Made up.", "Column invented.", "Ours are Invented.", "2 flights have no seat count.", "Plain."]
    notices = [{"code": code, "text": text} for text, code in coded.items()]
    request = read(examples.request("canine-units") | {"about": {"notes": notes, "notices": notices}})
    page = render(request, as_sent(Run(request).finish().result)).decode()
    lists = re.findall(r'<ul class="(?:warning invented|note)">(.*?)</ul>', page)
    assert [re.findall("<li>(.*?)</li>", each) for each in lists] == [
        ["Made up.", "Ours are Invented.", "2 flights have no seat count."],
        ["Column invented.", "Plain."],
    ]


@pytest.mark.parametrize(
    ("field", "value"), [("code", "unheard_of"), ("text", "x" * 4001), ("count", "3"), ("ids", ["a"] * 21), ("more", 1)]
)
def test_a_notice_in_a_request_is_read_strictly(field, value):
    about = {"notices": [{"code": "invented_losses", "text": "Made up.", field: value}]}
    with pytest.raises(Problem, match="invalid_request") as raised:
        read(examples.request("canine-units") | {"about": about})
    assert [each["pointer"] for each in raised.value.errors] == [f"/about/notices/0/{field}"]
