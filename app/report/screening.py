"""What the report says of a screening plan."""

from collections import Counter, defaultdict

from app.base import Json
from app.games.base import some_of
from app.games.screening import ScreeningGame
from app.games.strategies import ResourceUse
from app.report.checkpoint import teams_table, waits_chart
from app.report.gain import gain_of
from app.report.numbers import axis_top, figure, percent
from app.report.parts import Bars, Load, Loads, ReportContent, Scatter, Table, shown_names
from app.report.summary import ValueSummary
from app.report.trust import trust_of

_MOST_PANELS = 24
_MOST_PRICES = 6
_INSTRUCTIONS = (
    "Each cell says how many people go through which team. Pick who they are at random. "
    "Where people come one at a time, or were not forecast, ask the job's assignments for each one's team."
)


def screening_content(game: ScreeningGame, result: Json, deployment: Json | None) -> ReportContent:
    # A stored result may leave out a queue or a price that is 0.
    windows = [
        window | {"resources": [ResourceUse(**use).model_dump() for use in window["resources"]]}
        for window in result["strategy"]["windows"]
    ]
    categories = [{**category, "window": window["id"]} for window in windows for category in window["categories"]]
    prices = sorted(
        ((r["price"], r["id"], w["id"]) for w in windows for r in w["resources"] if r["price"] > 0), reverse=True
    )
    place = "planned place" if game.has_planned_capacity else "place"
    advice = "No single extra place would improve the worst case."
    if prices:
        price, resource, window = prices[0]
        advice = (
            f"More {resource} at {window}. The first extra {place} improves the worst case by {_gain(price, result)}. "
            "Later ones can add much less, so try a larger change as a what-if."
        )
    worth = [
        (f"{resource}, {window}", price, _gain(price, result)) for price, resource, window in prices[:_MOST_PRICES]
    ]
    shown = shown_names(game.targets)
    people = sum(category["arrivals"] for category in categories)
    return ReportContent(
        title="Screening plan",
        scope=f"{people:,} people · {len(game.targets):,} targets · windows {windows[0]['id']} to {windows[-1]['id']}",
        summary=ValueSummary.against_an_attacker(result, includes="the cost of queues" if game.queue else ""),
        gain=gain_of(result, ruled=game.has_rules),
        trust=trust_of(result, shown_names(game.targets), has_rates=True, types=len(game.risk_levels)),
        weakest=_weakest(result["attacks"], categories),
        advice=advice,
        charts=[
            _loads(game, windows),
            _detection(game, categories),
            Bars.scaled(
                "The resource most worth adding",
                f"How much the first extra {place} in that window improves the worst case." if worth else advice,
                worth,
            ),
            _against_loss(game, categories, result["attacks"]),
            waits_chart(game, result),
            teams := teams_table(game),
        ],
        tables=[_table(game, shown, each) for each in (deployment or {}).get("windows", []) if each["assignments"]],
        instructions=_INSTRUCTIONS,
        key=teams,
    )


def _gain(price: float, result: Json) -> str:
    return f"{100 * price / abs(result['value']):.2g}%" if price < abs(result["value"]) / 2 else figure(price)


def _place(entry: Json) -> tuple[str, str, str]:
    return entry["window"], entry["target"], entry.get("risk_level") or entry["attacker_type"]


def _weakest(attacks: list[Json], categories: list[Json]) -> str:
    if not attacks:
        return "Nobody arrives, so nothing can be attacked."
    attack = min(attacks, key=lambda each: each["defender_utility"])
    caught = next(each for each in categories if _place(each) == _place(attack))["detection"][attack["method"]]
    return (
        f"{attack['target']} at {attack['window']}: an attacker in risk level {attack['attacker_type']} "
        f"who tries {attack['method']} is caught {percent(caught)} of the time."
    )


def _loads(game: ScreeningGame, windows: list[Json]) -> Loads:
    panels = []
    for place, resource in enumerate(game.resources[:_MOST_PANELS]):
        columns = [(w["id"], (use := w["resources"][place])["load"], use["capacity"], use["queue"]) for w in windows]
        busiest = max(max(load, queue) for _, load, _, queue in columns)
        # A capacity far above any load would flatten the bars, so it is left off the top of the chart.
        top = max([busiest, *(capacity for _, _, capacity, _ in columns if capacity <= 4 * busiest or not busiest)])
        planned = [window["resources"][place]["planned_capacity"] for window in windows]
        panels.append(Load(resource.id, axis_top(top), columns, planned if game.has_planned_capacity else None))
    note = "People sent to each resource in each window."
    if over := [] if game.queue else [w["id"] for w in windows if any(map(_overloaded, w["resources"]))]:
        note += f" The load is above the capacity in {some_of(over)}, so people will wait."
    if game.fixed_windows:
        note += f" The chances of {some_of(game.fixed_windows)} were fixed beforehand, and have no deployment here."
    if len(game.resources) > _MOST_PANELS:
        note += f" These are the first {_MOST_PANELS} of {len(game.resources)} resources."
    label = "Planned, after headroom" if game.headroom else "Planned capacity"
    return Loads("Load against capacity", note, panels, game.queue is not None, label)


def _overloaded(use: Json) -> bool:
    return bool(round(use["load"], 3) > use["capacity"])


def _detection(game: ScreeningGame, categories: list[Json]) -> Bars:
    bars = []
    for level in game.risk_levels:
        own = [
            (each["arrivals"], min(each["detection"].values())) for each in categories if each["risk_level"] == level.id
        ]
        if own:
            mean = sum(people * caught for people, caught in own) / sum(people for people, _ in own)
            bars.append((level.id, mean, f"{percent(mean)}, lowest {percent(min(caught for _, caught in own))}"))
    return Bars("Detection by risk level", "The chance of catching the hardest method, averaged over people.", bars)


def _against_loss(game: ScreeningGame, categories: list[Json], attacks: list[Json]) -> Scatter:
    targets, struck, points = {target.id: target for target in game.targets}, set(map(_place, attacks)), []
    for each in categories:
        _, uncovered = targets[each["target"]].payoffs_at(each["risk_level"])
        points.append((0.0 - uncovered, min(each["detection"].values())))
    marked = [place for place, each in enumerate(categories) if _place(each) in struck]
    note = "A dot for each target, risk level and window. Rings mark where each level's attacker would strike."
    return Scatter.of("Coverage against loss", note, ("Loss if not caught", "Chance of being caught"), points, marked)


def _table(game: ScreeningGame, shown: dict[str, str], window: Json) -> Table:
    splits: defaultdict[str, dict[str, str]] = defaultdict(dict)
    totals: Counter[str] = Counter()
    for row in window["assignments"]:
        splits[row["target"]][row["risk_level"]] = "\n".join(f"{n:,} × {team}" for team, n in row["teams"].items())
        totals.update(row["teams"])
    levels = [level.id for level in game.risk_levels if any(level.id in split for split in splits.values())]
    note = f"{totals.total():,} people: " + ", ".join(f"{people:,} × {team}" for team, people in totals.most_common())
    rows = [[shown[name], *(split.get(level, "") for level in levels)] for name, split in sorted(splits.items())]
    return Table(window["id"], note, ["Target", *levels], rows, stacks=True)
