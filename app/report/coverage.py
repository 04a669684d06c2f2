"""The stories of plans that cover targets."""

from dataclasses import replace
from typing import Any

from app.report.itineraries import Itineraries
from app.report.numbers import figure, percent
from app.report.parts import Bars, Scatter, Story, Table, shown_names
from app.report.worth import Worth
from app.schemas.allocation import AllocationGame
from app.schemas.externalities import ExternalitiesGame
from app.schemas.schedules import SchedulesGame
from app.schemas.targets import TargetsGame

Json = dict[str, Any]

HAND_OUT = "Hand each type's schedules to its units at random."
_MOST_BARS = 10


def schedules_story(game: SchedulesGame, result: Json, deployment: Json | None) -> Story:
    if any(each.fixed for each in game.resources):
        free = game.model_copy(
            update={"resources": [each.model_copy(update={"fixed": None}) for each in game.resources]}
        )
        # Where it is the fixing that leaves targets bare, the others' figures would flatter the plan.
        result = result if free.uncoverable() == game.uncoverable() else result | {"coverable": None}
    story = _story(game, result, "Roster", f"units: {sum(each.count for each in game.resources):,}")
    return replace(story, tables=Itineraries(game).tables(deployment) if deployment else [], instructions=HAND_OUT)


def targets_story(game: TargetsGame, result: Json, deployment: Json | None) -> Story:
    story = _story(game, result, "Guard plan", f"units: {game.resource_count:,}")
    if deployment:
        shown = shown_names(game.targets)
        story.tables.append(Table("Posts", "", ["Guard at"], [[shown[post]] for post in deployment["posts"]]))
    return story


def externalities_story(game: ExternalitiesGame, result: Json, deployment: Json | None) -> Story:
    story = _story(game, result, "Post plan", f"units: {game.resource_count:,}")
    if deployment:
        posts, shown = game.posts(), shown_names(game.targets)
        rows = [[shown.get(post, post), ", ".join(map(shown.__getitem__, posts[post]))] for post in deployment["posts"]]
        story.tables.append(Table("Posts", "", ["Unit at", "Protects"], rows))
    return story


def allocation_story(game: AllocationGame, result: Json, deployment: Json | None) -> Story:
    story = _story(game, result, "Allocation plan", f"{len(game.assets):,} assets on {len(game.objects):,} objects")
    if deployment:
        rows = [[asset, item, f"{amount:,}"] for asset, item, amount in deployment["cells"]]
        story.tables.append(Table("Allocation", "", ["Asset", "Object", "Amount"], rows))
    return story


def _story(
    game: SchedulesGame | TargetsGame | ExternalitiesGame | AllocationGame, result: Json, title: str, means: str
) -> Story:
    """All but the deployment."""
    coverage, payoffs = result["strategy"]["coverage"], {target.id: target.payoffs() for target in game.targets}
    points = [(0.0 - uncovered, coverage[name]) for name, (_, uncovered) in payoffs.items()]
    exposure = {
        name: 0.0 - coverage[name] * covered - (1 - coverage[name]) * uncovered
        for name, (covered, uncovered) in payoffs.items()
    }
    struck = {each["target"] for each in result["attacks"]}
    weakest = min(result["attacks"], key=lambda each: each["defender_utility"])["target"]
    note, choice = "The expected loss if that target is attacked.", "the attacker's best choice"
    if bare := set(game.uncoverable() if result.get("coverable") else ()):
        exposure = {name: loss for name, loss in exposure.items() if name not in bare}
        struck.add(weakest := max(exposure, key=exposure.__getitem__))
        note, choice = f"{note} Those that nothing can cover are left out.", f"{choice} of those that can be covered"
    # Targets that tie but for rounding keep the game's order, after those that are attacked.
    exposed = sorted(exposure, key=lambda name: (-float(f"{exposure[name]:.12g}"), name not in struck))[:_MOST_BARS]
    shown = shown_names(game.targets)
    return Story(
        title=title,
        scope=f"{len(game.targets):,} targets · {means}",
        worth=Worth.against_an_attacker(result, uncoverable=len(bare)),
        weakest=f"{shown[weakest]} is {choice}. It is covered {percent(coverage[weakest])} of the time.",
        charts=[
            Scatter.of(
                "Coverage against loss",
                "A dot for each target. A ring marks where the attacker would strike.",
                ("Loss if not covered", "Chance of being covered"),
                points,
                [place for place, name in enumerate(payoffs) if name in struck],
            ),
            Bars.scaled(
                "The most exposed targets",
                note,
                [
                    (shown[name], exposure[name], f"{figure(exposure[name])}, covered {percent(coverage[name])}")
                    for name in exposed
                ],
            ),
        ],
    )
