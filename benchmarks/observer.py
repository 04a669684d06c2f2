"""Measures what an observer of part of a draw learns about the rest."""

import time

from app import examples
from testbed import games
from testbed.listing import as_schedules
from testbed.observer import (
    on_afternoon_flights,
    on_later_windows,
    on_other_posts,
    on_other_posts_by_models,
    on_the_afternoon,
    on_the_return,
)
from testbed.service import Service
from watchbill.json_object import Json

DRAWS, OWN_DRAWS = 400, 5000


def overlapping(seed: int) -> dict[str, Json]:
    """Externalities games that close within seconds. A random one is named by how many targets a post protects."""
    equal = games.externalities(seed, 200, 10, 0.03)
    equal["targets"] = [{"id": each["id"], "loss": 1, "protects": each["protects"]} for each in equal["targets"]]
    return {
        "50 targets, 4 a post": games.externalities(seed, 50, 5, 0.06),
        "200 targets, 3 a post": games.externalities(seed, 200, 10, 0.01),
        "200 targets, 7 a post": games.externalities(seed, 200, 10, 0.03),
        "200 targets, 7 a post, equal losses": equal,
        "200 targets, 11 a post": games.externalities(seed, 200, 10, 0.05),
        "200 targets, 21 a post": games.externalities(seed, 200, 10, 0.1),
        "100 targets, 11 a post": games.externalities(seed, 100, 5, 0.1),
        "a grid of 12 by 12 with 8 cameras": games.cameras(seed, 12, 8),
        "a grid of 15 by 15 with 8 cameras": games.cameras(seed, 15, 8),
    }


def all_of(service: Service, seed: int, network: Json | None = None) -> list[str]:
    """`network` is a `schedules` or a `tours` game from `watchbill timetable`. By default both are invented."""

    def drawn(job: Json, count: int = DRAWS) -> list[Json]:
        return list(service.http.post(f"/v1/jobs/{job['id']}/deployments", json={"count": count}).json()["deployments"])

    def seconds(job: Json, count: int) -> float:
        began = time.perf_counter()
        drawn(job, count)
        return time.perf_counter() - began

    def on_posts(name: str, game: Json) -> str:
        """He knows the game and the algorithm, so he solves the game himself and draws from his own job."""
        deployments, own = drawn(service.solve(game)), drawn(service.solve(game), OWN_DRAWS)
        nearest, modelled = on_other_posts(game, deployments), on_other_posts_by_models(game, own, deployments)
        return f"The same on `externalities`, {name}: {nearest}; by his best model, {modelled}"

    def on_tours(game: Json, legs: int) -> str:
        job = service.solve(game)
        rosters = drawn(job, 1000) + drawn(job, 1000)
        return (
            f"Up to {legs} legs as `{game['kind']}`: bets on the afternoon's tours "
            f"{on_the_afternoon(game, rosters[:DRAWS])}; a linear model's {on_afternoon_flights(game, rosters)}"
        )

    def by_legs(game: Json) -> list[str]:
        limited = {legs: game | {"rules": game.get("rules", {}) | {"max_legs": legs}} for legs in (2, 3, 4)}
        return [on_tours(each, legs) for legs, own in limited.items() for each in (own, as_schedules(own))]

    if network and network["kind"] == "tours":
        return by_legs(network)
    on_invented_tours = [] if network else by_legs(games.regional_day(seed))
    network = network or games.airline(seed)
    shuffled, listed = service.solve(network), service.solve(network, draws="mix")
    mix = service.http.get(f"/v1/jobs/{shuffled['id']}/certificate").json()["result"]["strategy"]["mix"]["items"]
    flown, guessed = on_the_return(network, mix)
    guards, day = games.guards(seed, 1000, 100), examples.request(examples.REAL_LANES)["game"]
    return [
        f"Rosters of {len(network['targets']):,} flights: {flown:,} of {len(network['schedules']):,} tours are flown, "
        f"and a tour is guessed from its first flight {guessed:.0%} of the time",
        f"Bets on the afternoon's tours, having seen the morning: {on_the_afternoon(network, drawn(shuffled))}; "
        f"with `draws: mix`, {on_the_afternoon(network, drawn(listed))}",
        f"A linear model's bets on any afternoon flight: {on_afternoon_flights(network, drawn(shuffled, 2000))}",
        f"One shuffled roster over HTTP {1000 * min(seconds(shuffled, 1) for _ in range(5)):.0f} ms, "
        f"and 1,000 {seconds(shuffled, 1000):.1f} s",
        *on_invented_tours,
        f"Bets on half of 1,000 `targets`, the rest seen: {on_other_posts(guards, drawn(service.solve(guards)))}",
        *(on_posts(name, game) for name, game in overlapping(seed).items()),
        f"Bets on Newark's 07:00, having seen 06:00: {on_later_windows(drawn(service.solve(day), 200), 4)}",
    ]
