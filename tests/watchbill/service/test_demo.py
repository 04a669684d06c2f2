import re
import shlex

import pytest

from app import examples
from tests.support.command import run
from tests.support.site_examples import day_in, tidy_client
from watchbill.service import demo

pytestmark = pytest.mark.slow


@pytest.fixture
def site(service):
    with tidy_client(service) as client:
        yield client.site(demo.SITE)


@pytest.fixture
def few_flights(monkeypatch):
    """Keeps only the flights of the early afternoon and one that is named, so that days are quick to solve."""
    every = examples.newark_flights

    def few(dates):
        return [each for each in every(dates) if "T16:0" in each["departure"] or each["flight"] == "UA1096"]

    monkeypatch.setattr(examples, "newark_flights", few)


def test_the_real_day_is_repeated_on_each_date():
    flights = examples.newark_flights([day_in(0), day_in(5)])
    assert len(flights) == 2 * 367
    assert flights[367] == {"flight": "US1895", "departure": f"{day_in(5)}T05:00", "seats": 199}


@pytest.mark.usefixtures("few_flights", "site")
def test_the_demonstration_solves_the_day_and_suggests_commands_that_work(service, capsys):
    demo.demonstrate(service.url, "a key")
    printed = capsys.readouterr().out
    assert "367 flights, 40,053 passengers, 21 hours" in printed
    assert 1 < float(re.search(r"([\d.]+) minutes", printed)[1]) < 10
    assert "Planned, after headroom" in service.http.get(re.search(r"\S+/report", printed)[0]).text
    for words in (f"{service.url}/console", "uniform -3.49", "is a demonstration", "WATCHBILL_API_KEY"):
        assert words in printed
    assert "a key" not in printed
    done = [
        run(*shlex.split(line), url=service.url) for line in re.findall(r"^  watchbill (.*)", printed, re.MULTILINE)
    ]
    assert [each.returncode for each in done] == [0] * 5
    assert ("of level selectee held" in done[-1].stdout, "is a demonstration" in done[-1].stderr) == (True, True)


@pytest.mark.usefixtures("few_flights")
def test_a_later_run_fills_the_week_and_keeps_what_the_user_did(site):
    site.put(examples.site("small") | {"notes": [demo.NOTE]})
    site.load_flights([{"flight": "XC1", "departure": f"{day_in(2)}T12:00", "passengers": 9}])
    change = site.change({"capacity": {"dog": 0}})["id"]
    demo.run_a_site(site, {}, "")
    settings = site.settings()
    assert settings["dates"] == [{"first": str(day_in(0)), "last": str(day_in(7))}]
    assert (settings["checkpoint"], site.changes()[0]["id"]) == (examples.site("small")["checkpoint"], change)
    assert {row["flight"] for row in site.sheet(f"{day_in(2)}T10:00")["rows"]} == {"XC1"}


def test_a_site_of_the_users_own_with_the_same_name_is_left_alone(site):
    before = site.put(examples.site("small"))
    assert "your own" in demo.run_a_site(site, {}, "")[0]
    assert site.settings() | {"now": before["now"]} == before
