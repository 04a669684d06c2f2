"""The report and Swagger UI in real Chromium, which can reach nothing but the service."""

import pytest
from playwright.sync_api import expect, sync_playwright

from benchmarks import games
from tests.support import instances


@pytest.fixture(scope="module")
def browser(system_program):
    with sync_playwright() as playwright:
        flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"]
        with playwright.chromium.launch(executable_path=system_program("chromium"), args=flags) as launched:
            yield launched


@pytest.fixture
def page(service, browser):
    page, trouble = browser.new_page(), []
    page.on(
        "request",
        lambda request: request.url.startswith((service.url, "data:", "blob:")) or trouble.append(request.url),
    )
    page.on("pageerror", trouble.append)
    yield page
    page.close()
    assert trouble == []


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
