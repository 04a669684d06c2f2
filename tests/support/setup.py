"""Steps that the tests of the set-up and settings pages share."""

import json

from playwright.sync_api import expect

from tests.support.browsers import press, upload
from tests.support.sites import TUESDAY, WEDNESDAY

TWO_DAYS = "date,flight,origin,departure,seats\n" + "".join(
    f"{day},XA{n},EWR,{time},{150 + 10 * n}\n"
    for day in (TUESDAY, WEDNESDAY)
    for n, time in enumerate(("09:00", "11:30", "15:00", "18:30"), 1)
)
"""An invented table of one airport."""


def begin(page, service, table=TWO_DAYS, kind="A checkpoint", name="table.csv"):
    """Open the set-up page, and choose a table."""
    page.goto(f"{service.url}/console#/setup")
    page.get_by_label(kind).check()
    upload(page.get_by_label("Choose a table"), table, name)
    expect(page.get_by_text("Step 2 of 4")).to_be_visible()


def go_on(page, step):
    press(page, "Continue")
    expect(page.get_by_text(f"Step {step} of 4")).to_be_visible()


def create(page, service, name):
    """Finish the last step, and return the site."""
    page.get_by_label("Name of the site").fill(name)
    press(page, "Create the site")
    page.wait_for_url("**/console#/sites/*")
    return service.http.get(f"/v1/sites/{name}").json()


def unfold(page, *titles):
    for title in titles:
        page.locator("details:not([open]) > summary").get_by_text(title, exact=True).click()


def entry(page, title):
    return page.get_by_role("group", name=title, exact=True)


def drop(page, text, name):
    """Drop a file on the page. Anything but text is dropped as JSON."""
    script = """([text, name]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }"""
    page.evaluate(script, [text if isinstance(text, str) else json.dumps(text), name])


def codes(answer):
    return [notice["code"] for notice in answer["notices"]]


def erase_sites(service):
    for site in service.http.get("/v1/sites").json()["items"]:
        service.http.delete(f"/v1/sites/{site['site']}")
