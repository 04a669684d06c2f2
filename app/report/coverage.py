"""The report's content for games that cover targets."""

from collections.abc import Sequence
from dataclasses import replace
from typing import cast

from app.base import Json
from app.games.allocation import AllocationGame
from app.games.base import BaseGame
from app.games.externalities import ExternalitiesGame
from app.games.payoffs import GuardedTarget, Target
from app.games.schedules import SchedulesGame
from app.games.targets import TargetsGame
from app.games.tours import ToursGame
from app.report.gain import gain_of
from app.report.itineraries import Itineraries
from app.report.numbers import figure, percent
from app.report.parts import Bars, ReportContent, Scatter, Table, shown_names
from app.report.protection import STRONGEST_COUNTS, protection_rows
from app.report.summary import ValueSummary
from app.report.tours import tour_tables
from app.report.trust import trust_of

HAND_OUT = "Hand each type's schedules to its units at random."
_KEEP_AND_HAND_OUT = "A unit that already has one of these schedules keeps it. Hand out the others at random."
_HAND_OUT_TOURS = "Hand each base's tours to its marshals at random."
_MOST_BARS = 10


def schedules_content(game: SchedulesGame, result: Json, deployment: Json | None) -> ReportContent:
    if fixed := any(each.fixed for each in game.resources):
        free = game.model_copy(
            update={"resources": [each.model_copy(update={"fixed": None}) for each in game.resources]}
        )
        # If fixed schedules are what leaves targets uncovered, the other targets' figures would flatter the plan.
        result = result if free.uncoverable() == game.uncoverable() else result | {"coverable": None}
    content = _content(game, game.targets, result, "Roster", f"units: {sum(each.count for each in game.resources):,}")
    tables = Itineraries(game).tables(deployment) if deployment else []
    return replace(content, tables=tables, instructions=_KEEP_AND_HAND_OUT if fixed else HAND_OUT)


def tours_content(game: ToursGame, result: Json, deployment: Json | None) -> ReportContent:
    content = _content(game, game.flights, result, "Tour plan", f"marshals: {sum(b.count for b in game.bases):,}")
    return replace(content, tables=tour_tables(game, deployment) if deployment else [], instructions=_HAND_OUT_TOURS)


def targets_content(game: TargetsGame, result: Json, deployment: Json | None) -> ReportContent:
    content = _content(game, game.targets, result, "Guard plan", f"units: {game.resource_count:,}")
    if deployment:
        shown = shown_names(game.targets)
        content.tables.append(Table("Posts", "", ["Guard at"], [[shown[post]] for post in deployment["posts"]]))
    return content


def externalities_content(game: ExternalitiesGame, result: Json, deployment: Json | None) -> ReportContent:
    partial = game.is_partial()
    content = _content(game, game.targets, result, "Post plan", f"units: {game.resource_count:,}", partial=partial)
    if deployment:
        rows = protection_rows(game, deployment["posts"])
        content.tables.append(Table("Posts", STRONGEST_COUNTS * partial, ["Unit at", "Protects"], rows))
    return content


def allocation_content(game: AllocationGame, result: Json, deployment: Json | None) -> ReportContent:
    content = _content(
        game, game.targets, result, "Allocation plan", f"{len(game.assets):,} assets on {len(game.objects):,} objects"
    )
    if deployment:
        rows = [[asset, item, f"{amount:,}"] for asset, item, amount in deployment["cells"]]
        content.tables.append(Table("Allocation", "", ["Asset", "Object", "Amount"], rows))
    return content


def _content(
    game: BaseGame, targets: Sequence[Target], result: Json, title: str, means: str, *, partial: bool = False
) -> ReportContent:
    """Build all of the report's content except the deployment. `means` describes the defender's units."""
    coverage, payoffs = result["strategy"]["coverage"], {target.id: target.payoffs() for target in targets}
    points = [(0.0 - uncovered, coverage[name]) for name, (_, uncovered) in payoffs.items()]
    exposure = {
        name: 0.0 - coverage[name] * covered - (1 - coverage[name]) * uncovered
        for name, (covered, uncovered) in payoffs.items()
    }
    struck = {each["target"] for each in result["attacks"]}
    weakest = min(result["attacks"], key=lambda each: each["defender_utility"])["target"]
    note, choice = "The expected loss if that target is attacked.", "the attacker's best choice"
    if getattr(game, "attacker_error", 0):
        choice = "the worst for you of the targets that the attacker may choose"
    if bare := set(game.uncoverable() if result.get("coverable") else ()):
        exposure = {name: loss for name, loss in exposure.items() if name not in bare}
        struck.add(weakest := max(exposure, key=exposure.__getitem__))
        note, choice = f"{note} Those that nothing can cover are left out.", f"{choice} of those that can be covered"
    shown, zero_sum = shown_names(targets), not getattr(targets[0], "attacker", None)
    if zero_sum:
        chart = _most_exposed(shown, coverage, exposure, struck, note)
    else:
        chart = _best_for_attacker(cast(list[GuardedTarget], targets), shown, result, exposure, weakest)
    covered = "Its protection averages {}." if partial else "It is covered {} of the time."
    return ReportContent(
        title=title,
        scope=f"{len(targets):,} targets · {means}",
        summary=ValueSummary.against_an_attacker(result, uncoverable=len(bare), zero_sum=zero_sum),
        gain=gain_of(result),
        trust=trust_of(result, shown, types=len(getattr(game, "attacker_types", None) or ())),
        weakest=f"{shown[weakest]} is {choice}. {covered.format(percent(coverage[weakest]))}",
        charts=[
            Scatter.of(
                "Coverage against loss",
                "A dot for each target. A ring marks where the attacker would strike.",
                ("Loss if not covered", "Average protection" if partial else "Chance of being covered"),
                points,
                [place for place, name in enumerate(payoffs) if name in struck],
            ),
            chart,
        ],
    )


def _most_exposed(
    shown: dict[str, str], coverage: Json, exposure: dict[str, float], struck: set[str], note: str
) -> Bars:
    # Targets that tie but for rounding keep the game's order, after those that are attacked.
    exposed = sorted(exposure, key=lambda name: (-float(f"{exposure[name]:.12g}"), name not in struck))[:_MOST_BARS]
    bars = [
        (shown[name], exposure[name], f"{figure(exposure[name])}, covered {percent(coverage[name])}")
        for name in exposed
    ]
    return Bars.scaled("The most exposed targets", note, bars)


def _best_for_attacker(
    targets: list[GuardedTarget], shown: dict[str, str], result: Json, exposure: dict[str, float], struck: str
) -> Bars:
    """Chart the attacks by the attacker's own payoffs, since the defender's losses would not explain his choice."""
    coverage = result["strategy"]["coverage"]
    worth = {
        target.id: coverage[target.id] * his.covered + (1 - coverage[target.id]) * his.uncovered
        for target in targets
        if (his := target.attacker)
    }
    costliest = max(exposure, key=exposure.__getitem__)
    ranked = sorted(worth, key=lambda name: (name != struck, -float(f"{worth[name]:.6g}")))[:_MOST_BARS]
    note = f"What each attack is worth to him, by his own payoffs. The expected outcome is yours at {shown[struck]}"
    # A result with no `ties` is from a release in which they always went to the defender.
    cost = "most" if result.get("ties") == "against_defender" else "least"
    has_error = (result.get("robustness") or {}).get("attacker_error")
    possible = "within twice the error of his best" if has_error else "best for him"
    note += f": of those that are {possible}, he is taken to choose the one that costs you {cost}."
    if exposure[costliest] > max(exposure[struck], 0) * (1 + 1e-6):
        note += f" If he struck {shown[costliest]} instead, you would lose more: {figure(exposure[costliest])}."
    bars = [
        (shown[name], worth[name], f"{figure(worth[name])} to him, covered {percent(coverage[name])}")
        for name in ranked
    ]
    return Bars.scaled("What draws the attacker", note, bars)
