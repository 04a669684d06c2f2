"""The report and Swagger UI in real Chromium, which can reach nothing but the service."""

import re

import pytest
from playwright.sync_api import expect

from testbed import games
from tests.support import instances
from tests.support.browsers import printed, watched_page


@pytest.fixture
def page(service, browser):
    with watched_page(browser, service.url) as page:
        yield page


@pytest.mark.long
@pytest.mark.parametrize(
    "game", [instances.example("newark-day"), games.marshals(0, 3500, 10_000, 2, [20] * 20)], ids=["day", "fleet"]
)
def test_a_large_report_is_light_fits_a_phone_and_prints(service, page, game):
    answer = page.goto(f"{service.url}/v1/jobs/{service.solve(game)['id']}/report")
    assert len(answer.body()) < 400_000
    expect(page.locator("strong", has_text="Expected loss")).to_be_in_viewport()
    assert page.locator("svg").count() >= 1
    assert page.locator("article table").count() == len(game.get("windows") or game["resources"])
    page.set_viewport_size({"width": 390, "height": 800})
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.pdf(page_ranges="1").startswith(b"%PDF")


@pytest.mark.long
def test_try_it_out_works_as_it_stands(service, page):
    page.goto(f"{service.url}/docs")
    expect(page.get_by_role("button", name="Authorize").first).to_be_visible(timeout=30_000)
    answers = {"screening_timetable": '"arrivals"', "schedules_timetable": '"XA1 + XA2"', "submit_job": '"optimal"'}
    for operation, words in answers.items():
        block = page.locator(f".opblock[id$={operation}]")
        block.locator(".opblock-summary-control").click()
        block.locator(".try-out__btn").click()
        if operation == "submit_job":
            block.locator("tr[data-param-name=wait] input").fill("60")
            page.wait_for_timeout(600)  # Swagger reads a field a moment after the last key.
        block.locator("button.execute").click()
        expect(block.locator(".live-responses-table")).to_contain_text(words, timeout=30_000)


def test_on_paper_the_summary_ends_before_the_sheets_and_each_page_names_its_base(service, page, system_program):
    legs = [f"Zed-Air-ZQ{n:04}" for n in range(240)]
    tours = [
        {"id": " + ".join(legs[n : n + 4]), "targets": legs[n : n + 4], "start": "07:00"} for n in range(0, 240, 4)
    ]
    bases = [
        {"id": base, "count": 30, "schedules": [tour["id"] for tour in tours[n::2]]}
        for n, base in enumerate(["AAA", "BBB"])
    ]
    game = {
        "kind": "schedules",
        "targets": [{"id": leg, "loss": 1} for leg in legs],
        "schedules": tours,
        "resources": bases,
    }
    page.goto(f"{service.url}/v1/jobs/{service.solve(game)['id']}/report")
    pages = printed(page, system_program("pdftotext"))
    sheets = [text for text in pages if re.search("07:00 +Zed", text)]  # The summary has the time of day too.
    assert (len(sheets) > 2, "Expected loss" in pages[0], any("exposed" in text for text in sheets)) == (
        True,
        True,
        False,
    )
    assert pages[0] not in sheets
    assert all(("AAA · Roster" in text) != ("BBB · Roster" in text) for text in sheets)
    assert [
        word for text in sheets for word in text.split() if word.startswith(("Z", "Air")) and word not in legs
    ] == []
