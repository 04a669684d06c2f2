import re
import subprocess
from contextlib import contextmanager

import pytest

from testbed.service import eventually


@contextmanager
def watched_page(browser, url, **options):
    """A page that may fetch nothing outside `url`, raise no error, and break no content security policy."""
    page, trouble = browser.new_page(**options), []
    page.on("request", lambda request: request.url.startswith((url, "data:", "blob:")) or trouble.append(request.url))
    page.on("pageerror", trouble.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and trouble.append(message.text))
    yield page
    page.close()
    assert trouble == []


def printed(page, pdftotext):
    """The text of each page on paper."""
    return subprocess.check_output([pdftotext, "-layout", "-", "-"], input=page.pdf()).decode().split("\f")[:-1]


PHONE = {"viewport": {"width": 390, "height": 800}}
MARKUP = '<img src=x onerror="alert(1)"><b>'


def press(scope, name, role="button"):
    scope.get_by_role(role, name=name, exact=isinstance(name, str)).first.click()


def tab_to(page, control):
    """Reach the control with the keyboard alone."""
    control.first.wait_for(state="attached")
    for _ in range(150):
        if control.first.evaluate("each => each === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail(f"the keyboard does not reach {control}")


def enter(page, control):
    tab_to(page, control)
    page.keyboard.press("Enter")


def upload(chooser, text, name="table.csv"):
    chooser.set_input_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def downloaded(page, button):
    with page.expect_download() as download:
        press(page, button)
    return download.value.path().read_text("utf-8-sig")


def come_back(page):
    """Return to the tab, which makes a page read the service at once."""
    page.evaluate("dispatchEvent(new Event('focus'))")


def lose_answers(page, matches, times=1):
    """Let the next requests that `matches` accepts reach the service, and lose their answers. Return those requests."""
    lost = []

    def handle(route):
        if len(lost) >= times or not matches(route.request):
            return route.fallback()
        lost.append(route.request)
        route.fetch()
        return route.abort()

    page.route("**/v1/**", handle)
    return lost


class SlowLink:
    """Holds the requests that `matches` accepts, until the test lets them through."""

    def __init__(self, page, matches):
        self._page, self._held, self._is_slow = page, [], True
        page.route("**/v1/**", lambda route: self._hold(route) if matches(route.request) else route.fallback())

    def _hold(self, route):
        return self._held.append(route) if self._is_slow else route.fallback()

    def next(self):
        """Wait for a held request, and return its route."""
        return eventually(lambda: self._page.evaluate("true") and self._held).pop(0)

    def recover(self):
        """Let later requests through. Those that are held stay so."""
        self._is_slow = False


def check_readable(page):
    """Check that the page is no wider than the screen, and shows none of the API's names or a script's leftovers."""
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    text = re.sub(r"\S+/\S+", "", page.locator("main").inner_text())  # Time zones and addresses.
    assert re.findall(r"`|\b[a-z]+_[a-z_]+\b|\b(?:undefined|null|NaN)\b|\[object", text) == [], text
