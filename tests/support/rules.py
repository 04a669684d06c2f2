"""What makes a deployment legal, in plain Python."""

from collections import Counter
from functools import cache

from scipy.special import pdtr

from tests.support import enumerate_tours


def check(game, deployment, strategy=None):
    assert is_legal(game, deployment, strategy or {}), deployment


def is_legal(game, deployment, strategy):
    kind = game["kind"]
    if kind == "screening":
        return _screens(game, deployment, strategy)
    if kind in ("schedules", "staffing"):
        return _staffs(game, deployment, strategy.get("purchase"))
    if kind == "tours":
        return enumerate_tours.is_deployment(game, deployment)
    if kind == "allocation":
        amounts = Counter({(asset, place): amount for asset, place, amount in deployment["cells"]})
        sums = [sum(amounts[tuple(cell)] for cell in limit["cells"]) for limit in game["constraints"]]
        return all(c.get("min", 0) <= total <= c["max"] for c, total in zip(game["constraints"], sums, strict=True))
    if kind == "matrix":
        return deployment["action"] in game["actions"]
    assert kind in ("targets", "externalities"), f"no rules are written for {kind}"
    posts, known = deployment["posts"], {each["id"] for each in game["targets"] + game.get("sites", [])}
    return len(set(posts)) == len(posts) <= game["resource_count"] and known.issuperset(posts)


def protected(game, deployment):
    """How much of each target the deployment covers, by id."""
    if "posts" in deployment:
        reach, strongest = (
            {each["id"]: each.get("protects", []) for each in game["targets"] + game.get("sites", [])},
            Counter(),
        )
        for post in deployment["posts"]:
            strongest |= Counter(reach[post]) | Counter([post])
        return strongest
    if "tours" in deployment:
        return Counter({name: 1 for tour in deployment["tours"] for name in tour["flights"]})
    if "cells" in deployment:
        amounts = Counter({(asset, place): amount for asset, place, amount in deployment["cells"]})
        return Counter({t["id"]: sum(w * amounts[a, o] for a, o, w in t["weights"]) for t in game["targets"]})
    return Counter(dict.fromkeys(_visits(game, deployment), 1))


def allowed_teams(game, target, level, window):
    """In the game's order."""
    every = [team["id"] for team in game["teams"]]
    (by_target,) = (each.get("teams", every) for each in game["targets"] if each["id"] == target)
    (by_level,) = (each.get("teams", every) for each in game["risk_levels"] if each["id"] == level)
    by_level = window.get("teams", {}).get(level, by_level)
    return tuple(team for team in every if team in by_target and team in by_level)


@cache
def planned(capacity, surge, confidence):
    return next(load for load in range(capacity, -1, -1) if pdtr(capacity, (1 + surge) * load) >= confidence)


def idles(game, deployment):
    """Whether a unit is left over beside a schedule, or a post, that it could take and that would add cover."""
    covered = protected(game, deployment)
    if "posts" in deployment:
        return len(deployment["posts"]) < game["resource_count"] and any(
            covered[target["id"]] < 1 for target in game["targets"]
        )
    tours, fits = {s["id"]: s["targets"] for s in game["schedules"]}, any if game.get("overlap") == "allowed" else all
    return any(
        len(deployment["assignments"][resource["id"]]) < resource["count"]
        and any(fits(target not in covered for target in tours[name]) for name in resource.get("schedules", tours))
        for resource in game["resources"]
    )


def queue_after(game, window, totals, before):
    """By resource, given people by team."""
    after = {}
    for resource in game["resources"]:
        load = sum(totals[team["id"]] for team in game["teams"] if resource["id"] in team["resources"])
        room = window.get("capacity", {}).get(resource["id"], resource["capacity"])
        room = planned(room, **game["headroom"]) if "headroom" in game else room
        room = window.get("planned_capacity", {}).get(resource["id"], room)
        after[resource["id"]] = max(0, before.get(resource["id"], 0) + load - room)
    return after


def as_planned(game, strategy):
    """A game whose headroom is not required, as one with none: its capacities are those that the strategy planned."""
    if game.get("headroom", {}).get("required", True):
        return game
    windows = []
    for window, own in zip(game["windows"], strategy["windows"], strict=True):
        free = [each for each in own["resources"] if each["id"] not in window.get("planned_capacity", {})]
        assert all(each["planned_capacity"] <= each["capacity"] for each in free)
        windows.append(window | {"capacity": {each["id"]: each["planned_capacity"] for each in own["resources"]}})
    return {name: part for name, part in game.items() if name != "headroom"} | {"windows": windows}


def _screens(game, deployment, strategy):
    game = as_planned(game, strategy)
    queue = game.get("queue", {}).get("waiting", {})
    windows = [window for window in game["windows"] if "fixed" not in window]
    for number, (window, drawn) in enumerate(zip(windows, deployment["windows"], strict=True)):
        wanted = {(t, level): n for t, levels in window["arrivals"].items() for level, n in levels.items() if n}
        if wanted != {(row["target"], row["risk_level"]): sum(row["teams"].values()) for row in drawn["assignments"]}:
            return False
        if any("teams" in each for each in [*game["targets"], *game["risk_levels"], window]) and not all(
            set(row["teams"]) <= set(allowed_teams(game, row["target"], row["risk_level"], window))
            for row in drawn["assignments"]
        ):
            return False
        queue = queue_after(
            game, window, sum((Counter(row["teams"]) for row in drawn["assignments"]), Counter()), queue
        )
        promised = strategy["windows"][number]["resources"] if "queue" in game else []
        if +Counter(queue) != +Counter({each["id"]: each["queue"] for each in promised}):
            return False
    return not (game.get("queue", {}).get("must_clear") and any(queue.values()))


def _staffs(game, deployment, purchase):
    for resource in game["resources"]:
        taken = deployment["assignments"].get(resource["id"], [])
        units = resource["count"] if purchase is None else purchase[resource["id"]]
        if len(taken) > units or not set(taken) <= set(resource.get("schedules", taken)):
            return False
        if not set(resource.get("fixed", [])) <= set(taken):
            return False
    visits = _visits(game, deployment)
    return game["kind"] == "staffing" or game.get("overlap") == "allowed" or len(visits) == len(set(visits))


def _visits(game, deployment):
    tours = {schedule["id"]: schedule["targets"] for schedule in game["schedules"]}
    return [target for taken in deployment["assignments"].values() for name in taken for target in tours[name]]
