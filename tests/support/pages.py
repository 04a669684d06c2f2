"""A report as a reader sees it: text, figures, charts and tables, found by their headings."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

import pytest

from app.documents.report import render
from tests.support.solving import read

_NUMBER = re.compile(r"(?<![\w:.-])−?\d+(?:,\d{3})*(?:\.\d+)?(?:e[−+]\d+)?(?![\w:])")


@dataclass
class Node:
    tag: str
    attributes: dict
    parts: list = field(default_factory=list)

    @property
    def text(self):
        return "".join(part if isinstance(part, str) else part.text for part in self.parts)

    def all(self, tag, style=None):
        found = []
        for part in self.parts:
            if isinstance(part, Node):
                if part.tag == tag and style in (None, *part.attributes.get("class", "").split()):
                    found.append(part)
                found += part.all(tag, style)
        return found

    def texts(self, tag, style=None):
        return [each.text for each in self.all(tag, style)]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.root = Node("", {})
        self._open = [self.root]
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self._open[-1].parts.append(node := Node(tag, dict(attrs)))
        if tag not in ("meta", "link", "br"):
            self._open.append(node)

    def handle_endtag(self, tag):
        assert self._open.pop().tag == tag

    def handle_data(self, data):
        self._open[-1].parts.append(data)

    @property
    def scope(self):
        return self.root.all("header")[0].texts("p")[0]

    @property
    def answers(self):
        """The texts under each heading at the top of the page."""
        found = {}
        for box in self.root.all("section", "answer")[0].all("div"):
            for part in (part for part in box.parts if isinstance(part, Node)):
                if part.tag == "h2":
                    found[part.text] = texts = []
                else:
                    texts.append(part.text)
        return found

    def chart(self, title):
        (figure,) = (each for each in self.root.all("figure") if each.texts("h2") == [title])
        return figure

    def bars(self, title):
        """Label, length from 0 to 1, and the figures beside it."""
        spans = self.chart(title).all("span")
        return [
            (label.text, float(track.all("rect")[0].attributes["width"][:-1]) / 100, numbers(words.text))
            for label, track, words in zip(spans[::3], spans[1::3], spans[2::3], strict=True)
        ]

    def heights(self, title):
        """Of a scatter's dots and of its rings, from 0 to 1 as its grid lines have it."""
        chart = self.chart(title)
        bottom, *_, top = (line for path in chart.all("path", "grid") for line in levels(path))
        rings = [float(ring.attributes["cy"]) for ring in chart.all("circle", "ring")]
        return [
            sorted((bottom - y) / (bottom - top) for y in ys) for ys in (levels(chart.all("path", "dots")[0]), rings)
        ]

    @property
    def tables(self):
        """By title: the headings, and then the rows."""
        return {
            table.texts("h3")[0]: [row.texts("th") + row.texts("td") for row in table.all("tr")[1:]]
            for table in self.root.all("article")
        }

    @property
    def table_notes(self):
        return {table.texts("h3")[0]: table.texts("p")[0] for table in self.root.all("article")}


def report(game, result, named=None):
    return Page(render(read(game), result, named).decode())


def levels(path):
    """The y of each point that an SVG path moves to."""
    return [float(y) for y in re.findall(r"M[\d.]+ (-?[\d.]+)", path.attributes["d"])]


def numbers(text):
    """Those that stand alone, and not those in names such as UA1096, 06:00 or terminal-1."""
    return [float(each.replace(",", "").replace("−", "-")) for each in _NUMBER.findall(text)]


def shown(*figures):
    """To three digits."""
    return pytest.approx(list(figures), rel=5e-3, abs=1e-9)


def percents(*shares):
    return pytest.approx([100 * share for share in shares], abs=0.501)


def length(share):
    return pytest.approx(share, abs=2e-3)


def assert_dots(dots, shares):
    """Near dots may be merged, so each share has a dot and each dot a share."""
    for some, others in ((dots, shares), (shares, dots)):
        assert all(min(abs(one - other) for other in others) < 0.01 for one in some)
