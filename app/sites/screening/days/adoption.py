"""Takes a solved job into its day: odds and a draw for each window, the queues, and what is short."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date

import numpy as np
import orjson

from app.base import Json
from app.base.arrays import Floats
from app.plans.draw.plan import Plan as Lottery
from app.sites.numbers import number_and_date
from app.sites.running import Solved
from app.sites.screening.days.lines import Lines, held_after
from app.sites.screening.days.stored import Backlog, Entry, Plan, Step
from app.sites.screening.facts.windows import Layout, Window
from app.sites.screening.site import ScreeningSite

COLUMNS = ("flight", "date", "risk_level", "team", "count")


def adopt(site: ScreeningSite, day: date, solved: Solved) -> None:
    """Make the day's order its plan. The order must suit the facts, though its first windows may have passed.

    A window that was pinned while the job ran keeps its entry. The plan is then not current, and is solved again.
    """
    stored, layout = site.day(day), site.layout(day)
    order, result, lines = site.head.orders.pop(day), solved.result, Lines.model_validate_json(solved.lines or b"")
    strategies = result["strategy"]["windows"]
    resources = [use["id"] for use in strategies[0]["resources"]]
    queues = list(lines.queues(np.array([[use["load"] for use in each["resources"]] for each in strategies])))
    passed = len(order.windows) - len(layout.windows)

    def by_resource(queue: Floats) -> dict[str, int]:
        return {name: round(count) for name, count in zip(resources, queue.tolist(), strict=True) if round(count)}

    backlog = site.head.backlog if passed else order.opening
    if passed:
        backlog = site.head.backlog = Backlog(queue=by_resource(queues[passed - 1][1]), held=backlog.held)
    stored.entries = [entry for entry in stored.entries if entry.pinned]
    steps, shortfalls = {}, list[Json]()
    for place, window in enumerate(layout.windows, passed):
        if (entry := order.windows[place].fixed) is None:
            entry = f"{order.job_id[:12]}-{place}"
            if stored.entry_for(window) is None:
                stored.entries.append(_entry(site, layout, window, entry, order.job_id, solved, place))
        before, after = map(by_resource, queues[place])
        steps[window.basis] = Step(window.start, window.end, entry, backlog.digest, before, after)
        backlog = Backlog(queue=after, held=held_after(site.settings, layout, backlog.held, window))
        shortfalls += _shortfalls(window, steps[window.basis], lines, place, resources)

    start = layout.windows[0].start
    earlier = [_cut_off(each, start) for each in stored.shortfalls if each["start"] < start]
    earlier = [each for each in earlier if each.get("held") != 0]
    figures, notices = {"value": result["value"], "bound": result["bound"]}, solved.about["notices"] + result["notices"]
    stored.plan = Plan(
        job_id=order.job_id,
        terms=order.terms,
        steps=steps,
        closing=backlog,
        window_minutes=lines.window_minutes,
        notices=notices,
        **figures,
    )
    stored.shortfalls, stored.failure = earlier + shortfalls, None
    site.record("plan", by_caller=False, date=str(day), job_id=order.job_id, start=site.clock.shown(start), **figures)


def _cut_off(shortfall: Json, instant: int) -> Json:
    """Return the part of a shortfall that is before the instant. Those who come later are in the new plan."""
    start, end = shortfall["start"], min(shortfall["end"], instant)
    share = (end - start) / (shortfall["end"] - start)
    return shortfall | {"end": end} | ({"held": round(shortfall["held"] * share)} if "held" in shortfall else {})


def _entry(
    site: ScreeningSite, layout: Layout, window: Window, name: str, job_id: str, solved: Solved, place: int
) -> Entry:
    """Write the pages of one window's odds and draw, and return their entry."""
    odds: defaultdict[str, Json] = defaultdict(dict)
    planned: defaultdict[str, Counter[str]] = defaultdict(Counter)
    worst: dict[str, float] = {}
    strategy = solved.result["strategy"]["windows"][place]
    for category in strategy["categories"]:
        flight, level = category["target"], category["risk_level"]
        odds[flight][level] = category["teams"]
        planned[level].update({team: chance * category["arrivals"] for team, chance in category["teams"].items()})
        utility = -layout.losses[flight] * (1 - min(category["detection"].values()))
        worst[level] = min(worst.get(level, math.inf), utility)
    site.write(f"odds:{name}", orjson.dumps(odds))
    site.write(f"rows:{name}", orjson.dumps(_columns(site, layout, window, solved.lottery, place)))
    rounded = {level: {team: round(people, 1) for team, people in teams.items()} for level, teams in planned.items()}
    terms: Json = {"start": window.start, "end": window.end, "basis": window.basis, "job_id": job_id, "at": site.now}
    loads = {use["id"]: round(use["load"], 1) for use in strategy["resources"]}
    return Entry(id=name, planned=rounded, worst=worst, loads=loads, **terms)


def _columns(
    site: ScreeningSite, layout: Layout, window: Window, lottery: Lottery, place: int
) -> list[tuple[object, ...]]:
    """Draw the window's sheet with the dice of the site and the slot. Columns compress far better than rows."""
    dice = hashlib.blake2b(b"sheet %d" % window.slot, key=site.head.secret.encode()).digest()
    (deployment,) = orjson.loads(lottery.draw(1, place, int.from_bytes(dice)))
    drawn = {(row["target"], row["risk_level"]): row["teams"] for row in deployment["windows"][0]["assignments"]}
    drawn |= {(name, level): {None: count} for name, own in window.held.items() for level, count in own.items()}
    rows = []
    for name in layout.flights:
        if name in window.people or name in window.held:
            number, day = number_and_date(name)
            for level in window.conditions.teams:
                rows += [(number, str(day), level, *cell) for cell in drawn.get((name, level), {}).items()]
    return list(zip(*rows, strict=True))


def _shortfalls(window: Window, step: Step, lines: Lines, place: int, resources: list[str]) -> Iterator[Json]:
    """Yield the resources at which people are left waiting, and the risk levels whose people are held."""
    span = {"start": window.start, "end": window.end}
    for resource, name in enumerate(resources):
        if name in step.before or name in step.after:
            ends = (place, step.before.get(name, 0)), (place + 1, step.after.get(name, 0))
            waits = [lines.wait(first, resource, people) for first, people in ends if people]
            wait = None if None in waits else round(max(filter(None, waits), default=0), 1)
            yield span | {"resource": name, "waiting": max(people for _, people in ends), "wait_minutes": wait}
    for level, people in sum(map(Counter, window.held.values()), Counter[str]()).items():
        yield span | {"risk_level": level, "held": people}
