"""The templates of the printable pages, which escape all that they are given."""

import re
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from app.report.numbers import figure
from app.report.site_sheet import clock_time

POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"


@cache
def template(name: str) -> Template:
    pages = Environment(
        loader=PackageLoader("app.report", "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    pages.filters |= {"figure": figure, "pieces": _pieces, "clock_time": clock_time}
    return pages.get_template(name, globals={"policy": POLICY})


def _pieces(cell: str) -> list[list[str]]:
    """Split a cell into lines, and each line at the points where a tour's name may wrap."""
    return [re.split(r"(?<= \+) ", line) for line in cell.split("\n")]
