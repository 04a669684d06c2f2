"""Drives the console's forms for changes, and its list of changes."""

import re

from playwright.sync_api import expect

from tests.support.browsers import check_readable, come_back, press


def is_change(request):
    return request.method == "POST" and "/changes" in request.url and not request.post_data_json.get("what_if")


def is_preview(request):
    return request.method == "POST" and "/changes" in request.url and not is_change(request)


def is_withdrawal(request):
    return request.method == "DELETE"


class Panel:
    """The forms and the list on a site's day page. Every locator is within one of them."""

    def __init__(self, page, service, site, date=None):
        self.page, self.site = page, site
        self.forms, self.list = page.locator(".change-forms"), page.locator(".change-list")
        self.form = self.forms.locator("form")
        self.said, self.fault = self.form.locator(".change-said").first, self.form.get_by_role("alert")
        self.preview, self.options = self.form.locator(".change-preview"), self.form.get_by_role("option")
        self.notice, self.withdrawal = self.forms.locator(".change-notice"), self.list.locator(".change-notice")
        self.items = self.list.get_by_role("listitem")
        page.goto(f"{service.url}/console#/sites/{site.name}" + (f"?date={date}" if date else ""))

    def field(self, label):
        if label in ("Machine", "Risk level", "Terminal"):
            return self.form.get_by_role("combobox", name=label)
        return self.form.get_by_label(label, exact=True)

    def open(self, event, flight=None, typed=None):
        """Open a form, choose the one flight that a search finds, and fill in fields by their labels."""
        if self.form.count():
            press(self.form, "Close")
        press(self.forms, event)
        if flight:
            self.field("Flight").fill(flight)
            self.field("Flight").press("Enter")
            expect(self.form).to_contain_text("Chosen:")
        self.type(typed or {})

    def type(self, typed):
        for label, value in typed.items():
            if value is True:
                self.form.get_by_label(label).check()
            elif label in ("Machine", "Risk level", "Terminal"):
                self.field(label).select_option(label=value)
            else:
                self.field(label).fill(value)

    def previewed(self):
        press(self.form, "Preview")
        expect(self.preview).to_contain_text("Nothing has changed yet")
        check_readable(self.page)
        return self.preview.inner_text()

    def refused(self, words):
        press(self.form, "Apply")
        expect(self.fault).to_contain_text(words)
        check_readable(self.page)

    def applied(self):
        """Apply the form's change, and return the confirmation's text."""
        check_readable(self.page)
        press(self.form, "Apply")
        expect(self.form).to_have_count(0)
        expect(self.notice).to_contain_text("Applied:")
        check_readable(self.page)
        return self.notice.inner_text()

    def withdraw(self, words, button="Withdraw"):
        press(self.items.filter(has_text=words).last, button)
        check_readable(self.page)
        press(self.list, "Yes, withdraw")

    def stored(self):
        return self.site.ok("GET", "/changes", limit=1000)["items"]

    def wait_for_the_list(self, words):
        come_back(self.page)
        expect(self.list).to_contain_text(words)

    def wait_for_the_date(self, name):
        expect(self.form).to_contain_text(re.compile(f"where it is now {name}"))
