"""The table and the plots."""

from itertools import groupby
from pathlib import Path

from matplotlib.figure import Figure

from benchmarks.measure import PLAIN, TIMED_OUT, Row

_PLOTTED = ("Screening hour", "Ten marshals", "Guards", "Externalities, reach 0.5")
_FLOOR = 1e-6


def table(rows: list[Row]) -> str:
    lines = ["| Game | `auto`: time, loss, memory | Others: time, loss |", "| --- | --- | --- |"]
    for (series, case), group in groupby(rows, lambda row: (row.series, row.case)):
        ours, *others = group
        memory = f", {ours.megabytes:.0f} MB" if ours.megabytes else ""
        compared = "<br>".join(f"{row.algorithm}: {_cell(row)}" for row in others)
        lines.append(f"| {series}: {case} | {_cell(ours)}{memory} | {compared} |")
    return "\n".join(lines)


def _cell(row: Row) -> str:
    if row.seconds is None:
        return row.note
    loss = "" if row.loss is None else ", 0" if row.loss < 1e-9 else f", {row.loss:.1e}"
    return f"{row.seconds:.{2 if row.seconds < 10 else 1}f} s{loss}" + (f" ({row.note})" if row.note else "")


def plot(rows: list[Row], path: Path) -> None:
    figure = Figure((14, 6.5), layout="constrained")
    figure.suptitle("Hollow marks ran out of time. Losses under 1e-6 are drawn at 1e-6.", fontsize=10)
    for series, (time, loss) in zip(_PLOTTED, figure.subplots(2, len(_PLOTTED), sharex="col").T, strict=True):
        own = [row for row in rows if row.series == series and row.seconds is not None]
        for number, name in enumerate(dict.fromkeys(row.algorithm for row in own)):
            points = [row for row in own if row.algorithm == name]
            style = {"color": "black" if name == PLAIN else f"C{number}", "linewidth": 2.5 if name == "auto" else 1.2}
            for axes, heights in (
                (time, [r.seconds for r in points]),
                (loss, [max(r.loss or 0, _FLOOR) for r in points]),
            ):
                if axes is time or name != PLAIN:
                    axes.loglog([row.size for row in points], heights, "o-", label=name, **style)
                    late = [(r.size, height) for r, height in zip(points, heights, strict=True) if TIMED_OUT in r.note]
                    axes.plot([x for x, _ in late], [y for _, y in late], "o", markerfacecolor="white", **style)
        time.set(title=series, ylabel="seconds")
        loss.set(xlabel="flights or targets", ylabel="loss against the bound", ylim=(_FLOOR / 2, 2))
        loss.tick_params(which="minor", labelbottom=False)
        time.legend(fontsize=8)
    figure.savefig(path, dpi=90)
