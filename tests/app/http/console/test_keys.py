"""Where a lane key or a draw key lands, and what it is told elsewhere."""

import pytest
from playwright.sync_api import expect

from tests.support import sites
from tests.support.browsers import check_readable, enter, press

SETTINGS = {
    "root_path": "/ops",
    "api_keys": "north:manager-key,south:far-key",
    "lane_keys": "north:any-lane,north/west side:west-lane,north/unbuilt:early-lane,south:far-lane",
    "draw_keys": "north:any-draw,north/east:east-draw",
}
pytestmark = pytest.mark.long


@pytest.fixture(scope="module", autouse=True)
def built(own):
    for key, name in (("manager-key", "east"), ("manager-key", "west side"), ("far-key", "far")):
        sites.Remote(own.http, name, {"Authorization": f"Bearer {key}"}).ok("PUT", "", sites.settings())
    air = {"kind": "marshals", "timezone": "America/Chicago", "marshals": [{"id": "Ann", "base": "DAL"}]}
    sites.Remote(own.http, "air", {"Authorization": "Bearer manager-key"}).ok("PUT", "", air)


def sign_in(page, key):
    expect(page.get_by_label("Key", exact=True)).to_be_focused()
    page.keyboard.type(f"{key}\n")


def title(page):
    return page.get_by_role("heading", level=1).first


@pytest.mark.parametrize(("key", "site"), [("west-lane", "west side"), ("far-lane", "far")])
def test_a_lane_key_with_one_site_lands_on_its_lane(own, page, key, site):
    page.goto(f"{own.url}/")
    sign_in(page, key)
    expect(title(page)).to_have_text(f"Lane at {site}")
    page.keyboard.type(sites.boarding_pass() + "\n")
    expect(page.get_by_role("status")).to_contain_text("Flight XA3 · risk level low")
    expect(page.get_by_role("navigation", name="This site")).to_have_count(0)


def test_a_lane_key_with_several_sites_chooses_among_the_checkpoints(own, page):
    page.goto(f"{own.url}/")
    sign_in(page, "any-lane")
    links = page.locator("main").get_by_role("link")
    expect(links).to_have_text(["Go to the lane at east", "Go to the lane at west side"])
    enter(page, links.last)
    expect(title(page)).to_have_text("Lane at west side")


def test_elsewhere_a_lane_key_is_told_what_it_may_not_do_and_can_be_changed(own, page):
    page.goto(f"{own.url}/console#/jobs")
    sign_in(page, "west-lane")
    for address, said in (
        ("sites/east/lane", "This key is for another site"),
        ("sites/west side", "This key cannot open this page"),
        ("sites/east", "This key is for another site"),
        ("sites/west side/record", "This key cannot open this page"),
    ):
        page.goto(f"{own.url}/console#/{address}")
        expect(title(page)).to_have_text(said)
        expect(page.locator("main")).to_contain_text("It may not see plans, sheets, settings or the record")
        expect(page.locator("main").get_by_role("link")).to_have_attribute("href", "#/sites/west%20side/lane")
        check_readable(page)
    enter(page, page.get_by_role("button", name="Use another key"))
    sign_in(page, "manager-key")
    expect(page.get_by_text("The site's settings were saved.")).to_be_visible()


def test_a_key_whose_site_is_not_set_up_is_told_so(own, page):
    page.goto(f"{own.url}/")
    sign_in(page, "early-lane")
    expect(title(page)).to_have_text("This key has no site yet")
    expect(page.locator("main")).to_contain_text("It works only at unbuilt.")


def test_a_draw_key_lands_on_its_sheets_and_is_kept_from_the_lane(own, page):
    page.goto(f"{own.url}/")
    sign_in(page, "east-draw")
    expect(title(page)).to_contain_text("east")
    page.goto(f"{own.url}/console#/sites/east/lane")
    expect(page.locator("main")).to_contain_text("It may not work a lane")
    press(page, "Go to the sheets of east", "link")
    expect(title(page)).to_contain_text("east")
    page.goto(f"{own.url}/console#/")
    press(page, "Forget key")
    sign_in(page, "any-draw")
    expect(page.locator("main").get_by_role("link")).to_have_count(3)
    press(page, "Go to the sheets of air", "link")
    expect(title(page)).to_contain_text("air")
