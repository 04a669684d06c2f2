"""The report and the summary speak of losses, and lead with the targets that can be covered."""

import re

from app.documents.report import render
from tests.support import instances
from tests.support.solving import read, solve
from watchbill.cli.summary import figures


def page_of(game):
    return render(read(game), solve(game)).decode()


def bars(page):
    pattern = r'class="label">(.*?)</span>.*?width="([\d.]+)%.*?<span>(.*?)</span>'
    return [(label, float(width), text) for label, width, text in re.findall(pattern, page)]


def rings(page):
    """Where they are along the axis, from 0 to 1."""
    return [round((float(x) - 56) / 410, 2) for x in re.findall(r'class="ring" cx="([\d.]+)"', page)]


def with_a_stray(marshals):
    targets = [{"id": "a", "loss": 2}, {"id": "b", "loss": 2}, {"id": "stray", "loss": 3}]
    tours = [{"id": name, "targets": [name]} for name in "ab"]
    return {"kind": "schedules", "targets": targets, "schedules": tours, "resources": [{"id": "m", "count": marshals}]}


def test_the_target_that_sets_the_value_is_the_most_exposed_though_little_is_at_stake():
    targets = [{"id": "dock", "loss": 50}, {"id": "hall", "defender": {"covered": -90, "uncovered": -100}}]
    page = page_of({"kind": "targets", "resource_count": 1, "targets": targets})
    assert bars(page) == [("hall", 100, "90, covered 100%"), ("dock", 55.6, "50, covered 0%")]
    assert rings(page) == [1]


def test_gains_lie_to_the_left_of_losses():
    targets = [{"id": "fair", "defender": {"covered": 4, "uncovered": 2}}, {"id": "dock", "loss": 6}]
    page = page_of({"kind": "targets", "resource_count": 0, "targets": targets})
    assert bars(page) == [("dock", 100, "6, covered 0%"), ("fair", 0, "−2, covered 0%")]
    assert re.findall(r'y="228".*?>(.*?)<', page) == ["−2", "2", "6"]
    assert 'd="M56.0 210.0h0M466.0 210.0h0"' in page


def test_a_screening_scatter_is_against_the_loss():
    game = instances.two_windows()
    game["targets"] = [{"id": "ship", "defender": {"covered": -90, "uncovered": -100}}]
    assert re.findall(r'y="228".*?>(.*?)<', page_of(game)) == ["0", "50", "100"]


def test_the_report_leads_with_the_targets_that_can_be_covered():
    page = page_of(with_a_stray(1))
    assert re.findall(r"<strong>(.*?)</strong>", page)[:2] == ["Expected loss 1", "The best possible"]
    assert "Nothing can cover 1 of the targets. With them, the worst case is an expected loss of 3, at stray." in page
    assert "no plan loses less than 1." in page
    assert [label for label, _, _ in bars(page)] == ["a", "b"]
    assert "best choice of those that can be covered. It is covered 50%" in page


def test_the_summary_tells_one_marshal_from_two():
    one, two = (dict(figures(solve(with_a_stray(marshals)))) for marshals in (1, 2))
    assert [one["Value"], two["Value"]] == [f"{value} for the targets that can be covered" for value in (-1, 0)]
    assert one["Proven bound"] == "-1 (with a certificate)"
    assert (one["Status"], one["Weakest point"]) == (
        "optimal over all targets (schedules, auto)",
        "stray, which nothing can cover",
    )
    assert one["All targets"] == two["All targets"] == "-3, with those that nothing can cover"
