"""The charts and tables of a report. The template draws them, and escapes every text in them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from app.games.payoffs import Target
from app.games.staffing import Requirement
from app.report.numbers import axis_top, figure
from app.report.summary import ValueSummary


def shown_names(targets: Sequence[Target | Requirement]) -> dict[str, str]:
    """Return each target's label, or its id if it has none, keyed by id."""
    return {target.id: target.label or target.id for target in targets}


@dataclass(frozen=True)
class Bars:
    """A chart of labelled bars."""

    title: str
    note: str
    bars: Sequence[tuple[str, float, str]]
    """Label, length from 0 to 1, and the text beside it."""
    form = "bars"

    @classmethod
    def scaled(cls, title: str, note: str, bars: Sequence[tuple[str, float, str]]) -> "Bars":
        """Build the chart from unscaled lengths. Bars start at 0, or at the lowest length if that is negative."""
        lengths = [0.0, *(length for _, length, _ in bars)]
        least, span = min(lengths), max(lengths) - min(lengths) or 1
        return cls(title, note, [(label, (length - least) / span, text) for label, length, text in bars])


@dataclass(frozen=True)
class Scatter:
    """A chart of shares against amounts."""

    title: str
    note: str
    across: str
    up: str
    ticks: list[str]
    """The labels at the left, middle and right of the horizontal axis."""
    points: list[tuple[float, float]]
    """Each coordinate from 0 to 1."""
    marked: list[tuple[float, float]]
    form = "scatter"

    @classmethod
    def of(
        cls, title: str, note: str, axes: tuple[str, str], points: Sequence[tuple[float, float]], marked: Iterable[int]
    ) -> "Scatter":
        """Build the chart. Overlapping points are drawn once, so that the page stays small for any game."""
        low, high = min((x for x, _ in points), default=0), max((x for x, _ in points), default=1)
        left, right = -axis_top(-low) if low < 0 else 0, axis_top(high) if high > 0 or low >= 0 else 0
        placed = [((x - left) / (right - left), y) for x, y in points]
        spots = sorted({(round(150 * x) / 150, round(70 * y) / 70) for x, y in placed})
        ticks = [figure(x) for x in (left, (left + right) / 2, right)]
        return cls(title, note, *axes, ticks, spots, [placed[place] for place in marked])


@dataclass(frozen=True)
class Load:
    """One resource through the windows."""

    resource: str
    top: float
    columns: list[tuple[str, float, float, float]]
    """Window, load, capacity and queue."""
    planned: list[int] | None
    """Each window's planned capacity, in a game that has one."""


@dataclass(frozen=True)
class Loads:
    """A chart with a panel for each resource."""

    title: str
    note: str
    panels: list[Load]
    queued: bool
    planned_label: str
    """What the legend calls the panels' `planned` capacities."""
    form = "loads"


@dataclass(frozen=True)
class Waits:
    """A chart with a row for each window, and in it a bar for each kind of day."""

    title: str
    note: str
    days: list[str]
    rows: list[tuple[str, list[tuple[float, str]]]]
    """Each row has a window's id and, for each kind of day, a bar's length from 0 to 1 and its text."""
    form = "waits"


@dataclass(frozen=True)
class Table:
    """Part of a deployment, or a list among the charts."""

    title: str
    note: str
    headings: list[str]
    rows: list[list[str]]
    stacks: bool = False
    """Whether a phone shows each row as a block, with every cell under its own heading."""
    form = "listing"


@dataclass(frozen=True)
class Gain:
    """A finding, such as what the plan gains over simpler ways: a sentence, and the bars that show it."""

    headline: str
    bars: Bars


@dataclass(frozen=True, kw_only=True)
class Trust:
    """What the plan is worth if the attacker's payoffs, or the other inputs, are off."""

    robustness: Gain | None = None
    sensitivity: Gain | None = None
    inputs: Bars | None = None


@dataclass(frozen=True, kw_only=True)
class ReportContent:
    """All that a page says of one kind of game."""

    title: str
    scope: str
    summary: ValueSummary
    gain: Gain | None = None
    trust: Trust = field(default_factory=Trust)
    weakest: str
    advice: str = ""
    charts: list[Bars | Scatter | Loads | Waits | Table] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    instructions: str = ""
    key: Table | None = None
    """The table that explains a sheet, which is shown when the sheet is printed without the summary."""
