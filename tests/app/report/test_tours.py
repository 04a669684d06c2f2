"""The report and the CSV of a `tours` deployment."""

import csv

import orjson
import pytest

from app.documents.deployments import sheet
from app.report.view import NoSuchPart, narrowed
from tests.support import instances
from tests.support.certificates import CERTIFICATES
from tests.support.pages import report

DRAW = {
    "tours": [
        {"base": "MCI", "flights": ["XA30", "XA31", "XA32"]},
        {"base": "MCI", "flights": ["XA10", "XA11"]},
    ]
}


def page(game):
    attack = CERTIFICATES["tours"]["result"]["attacks"][0] | {"target": "XA10"}
    strategy = {"coverage": {flight["id"]: 0.5 for flight in game["flights"]}}
    return report(
        game, CERTIFICATES["tours"]["result"] | {"attacks": [attack], "strategy": strategy, "deployments": [DRAW]}
    )


def rows(game):
    return list(csv.reader(sheet(orjson.dumps({"game": game}), DRAW, "job").decode("utf-8-sig").splitlines()))


def test_a_base_that_flies_has_a_table_of_its_legs_with_the_earliest_tour_first():
    ((base, (headings, *legs)),) = page(instances.example("marshal-tours")).tables.items()
    assert (base, headings) == ("MCI", ["Tour", "Flight", "Leaves", "Lands"])
    assert [leg[:2] for leg in legs] == [["1", "XA10"], ["1", "XA11"], ["2", "XA30"], ["2", "XA31"], ["2", "XA32"]]
    assert legs[3][2:] == ["DEN 18:30\n2027-03-12\nUTC−07:00", "DAL 21:30\n2027-03-12\nUTC−06:00"]


def test_the_csv_has_a_row_for_each_leg_with_its_own_date_and_offset():
    game = instances.example("marshal-tours")
    game["flights"][0]["departure"] = "2027-03-12T13:00:30Z"
    headings, first, *_, last = rows(game)
    assert headings == ["base", "tour", "leg", "flight", "origin", "destination", "departure", "arrival", "job_id"]
    assert first == [
        "MCI",
        "1",
        "1",
        "XA10",
        "MCI",
        "DAL",
        "2027-03-12 13:00:30+00:00",
        "2027-03-12 08:30-06:00",
        "job",
    ]
    assert last == ["MCI", "2", "3", "XA32", "DAL", "MCI", "2027-03-12 22:50-06:00", "2027-03-13 00:20-06:00", "job"]


def test_a_label_is_shown_and_stays_text():
    game, label = instances.example("marshal-tours"), "=1+1 <b>first</b>"
    game["flights"][0]["label"] = label
    assert page(game).tables["MCI"][1][1] == label
    assert [row[-2] for row in rows(game)[:3]] == ["label", f"'{label}", ""]


def test_one_bases_sheet_has_only_its_tours():
    both = {"tours": [*DRAW["tours"], {"base": "DAL", "flights": ["XA20", "XA22"]}]}
    assert narrowed(both, None, "MCI") == DRAW
    with pytest.raises(NoSuchPart, match="base with a tour"):
        narrowed(DRAW, None, "DAL")
