"""The console is tested in real Chromium, on a phone whose clock and zone are far from the site's."""

import pytest

from testbed.service import Service
from testbed.sites import set_clock
from tests.support.browsers import PHONE, watched_page
from tests.support.stores import store_of


@pytest.fixture(scope="module")
def own(request, tmp_path_factory):
    """A service for one file, with the file's `SETTINGS`, so that its tests can move the clock."""
    with Service(tmp_path_factory.mktemp("console"), **getattr(request.module, "SETTINGS", {})) as running:
        yield running


@pytest.fixture
def set_time(own):
    """A function that sets the time of the service's sites."""
    return lambda moment: set_clock(store_of(own), moment)


@pytest.fixture
def page(own, browser):
    with watched_page(browser, own.url, timezone_id="Asia/Tokyo", **PHONE) as page:
        page.set_default_timeout(30_000)
        yield page
