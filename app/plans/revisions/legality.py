"""Whether a deployment that was drawn before a revision may still be carried out under the revised game."""

from collections import Counter

from app.base import Json


def screening_allows(earlier_game: Json, game: Json, result: Json, deployment: Json) -> bool:
    """Whether each window of the deployment still has the right people, and room for them at its checks.

    A window that the revision has dropped is in the past, and stays as it was drawn.
    """
    places = {window["id"]: place for place, window in enumerate(game["windows"])}
    return all(
        _has_the_people(game["windows"][places[sheet["id"]]], sheet)
        and _fits(earlier_game, game, result, places[sheet["id"]], sheet)
        for sheet in deployment["windows"]
        if sheet["id"] in places
    )


def _has_the_people(window: Json, sheet: Json) -> bool:
    arrivals = {(target, level): n for target, levels in window["arrivals"].items() for level, n in levels.items() if n}
    return arrivals == {(row["target"], row["risk_level"]): sum(row["teams"].values()) for row in sheet["assignments"]}


def _fits(earlier_game: Json, game: Json, result: Json, place: int, sheet: Json) -> bool:
    """Tell whether the sheet's loads are still acceptable in the revised game.

    Where people may queue, any load is legal. The sheet then fits unless it leaves a longer queue than the revised plan
    does, either at a resource that has lost capacity or in a game whose queues must clear.
    """
    checks, loads = {team["id"]: team["resources"] for team in game["teams"]}, Counter[str]()
    for row in sheet["assignments"]:
        for team, people in row["teams"].items():
            loads.update(dict.fromkeys(checks[team], people))
    windows, queue = result["strategy"]["windows"], game.get("queue") or {}
    waiting = {use["id"]: use.get("queue", 0) for use in windows[place - 1]["resources"]} if place else None
    waiting = waiting or queue.get("waiting") or {}
    earlier_capacity = _capacity(earlier_game, sheet["id"])
    for use in windows[place]["resources"]:
        name, planned = use["id"], use["capacity"] if use.get("planned_capacity") is None else use["planned_capacity"]
        overloads = loads[name] and round(waiting.get(name, 0) - use.get("queue", 0)) + loads[name] > planned
        if overloads and (use["capacity"] < earlier_capacity[name] or queue.get("must_clear")):
            return False
    return True


def _capacity(game: Json, window_id: str) -> dict[str, int]:
    (window,) = (each for each in game["windows"] if each["id"] == window_id)
    return {each["id"]: each["capacity"] for each in game["resources"]} | (window.get("capacity") or {})


def roster_allows(earlier_game: Json, game: Json, result: Json, deployment: Json) -> bool:
    """Whether the roster has only tours and units that are left, every `fixed` tour, and every required flight."""
    legs, covered = {each["id"]: each["targets"] for each in game["schedules"]}, set[str]()
    for resource in game["resources"]:
        tours = deployment["assignments"].get(resource["id"], [])
        allowed = legs if resource.get("schedules") is None else resource["schedules"]
        if len(tours) > resource["count"] or not set(resource.get("fixed") or ()) <= set(tours) <= set(allowed):
            return False
        covered.update(target for tour in tours for target in legs[tour])
    return all(target["id"] in covered for target in game["targets"] if target.get("min_coverage") == 1)
