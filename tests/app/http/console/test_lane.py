"""The lane's page in real Chromium, from one passenger to the next."""

from playwright.sync_api import expect

from tests.support import instances
from tests.support.browsers import watched_page


def test_the_next_passenger_inherits_no_flight_risk_level_or_boarding_pass(service, browser):
    job_id = service.solve(instances.checkpoint())["id"]
    with watched_page(browser, service.url) as page:
        page.goto(f"{service.url}/console#/lane/{job_id}")
        page.get_by_label("Window").select_option("06:00")
        page.get_by_label("Flight").fill("UA1096")
        page.get_by_label("low").check()
        page.get_by_label("Boarding pass").fill("17A")
        page.keyboard.press("Enter")
        expect(page.locator(".team")).to_contain_text("UA1096 · low · 06:00")
        fields = [page.get_by_label(each).input_value() for each in ("Flight", "Boarding pass", "Window")]
        assert (fields, page.get_by_role("radio", checked=True).count()) == (["", "", "06:00"], 0)
        expect(page.get_by_label("Flight")).to_be_focused()
