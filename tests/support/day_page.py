"""What the tests of a day's page share."""

from collections import Counter

from playwright.sync_api import expect

from tests.support.browsers import come_back

_CELLS = """rows => rows.flatMap(row => [...row.querySelectorAll('.team')].map(team =>
    [row.cells[0].textContent, team.parentElement.dataset.label, team.textContent]))"""


def visit(page, own, site, day=None):
    """Open a day, with a `print` that only counts its calls."""
    page.add_init_script("window.prints = 0; window.print = () => { window.prints++; }")
    page.goto(f"{own.url}/console#/sites/{site.name}" + (f"?date={day}" if day else ""))


def card(page):
    return page.locator(".paper")


def check_sheet(page, sheet):
    """Check that the page comes to show this checkpoint's sheet as valid, cell by cell."""
    come_back(page)
    expect(card(page).get_by_role("heading")).to_contain_text(f"Sheet for {sheet['start'][11:16]}")
    expect(page.locator(".paper:not(.doubted)")).to_contain_text(f"Version {sheet['version']}")
    wanted = Counter(
        (row["flight"], row["risk_level"], f"{row['count']} {row['team'] or 'Held: no allowed team is open'}")
        for row in sheet["rows"]
    )
    assert Counter(map(tuple, card(page).locator("tbody tr").evaluate_all(_CELLS))) == wanted


def fixings(site):
    """The events that looking must not add to the record."""
    return site.record("sheet", "plan")
