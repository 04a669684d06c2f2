"""Measures what a general-sum value is worth once the attacker's payoffs are off, and what `attacker_error` keeps."""

from statistics import mean

from testbed import games
from testbed.service import Service
from watchbill.json_object import Json

GAMES, TARGETS, GUARDS = 30, 20, 5
SMALL, LARGE = 0.001, 0.05


def with_error(game: Json, share: float) -> Json:
    """The error is this share of the range of the attacker's payoffs."""
    payoffs = [payoff for target in game["targets"] for payoff in target["attacker"].values()]
    return game | {"attacker_error": share * (max(payoffs) - min(payoffs))}


def all_of(service: Service, seed: int) -> list[str]:
    def worth(game: Json, result: Json) -> float:
        body = {"game": game, "strategy": {"coverage": result["strategy"]["coverage"]}}
        return float(service.http.post("/v1/evaluate", json=body).json()["value"])

    def figures(game: Json) -> list[float]:
        exact, robust = (service.solve(each)["result"] for each in (game, with_error(game, LARGE)))
        return [exact["value"], *(worth(with_error(game, share), exact) for share in (SMALL, LARGE)), robust["value"]]

    rows = [figures(games.guards(seed + number, TARGETS, GUARDS)) for number in range(GAMES)]
    exact, small, large, robust = map(mean, zip(*rows, strict=True))
    return [
        f"Over {GAMES} general-sum games of {TARGETS} targets and {GUARDS} guards, the value averages {exact:.1f}",
        f"Those plans are worth {small:.1f} at an attacker's error of {SMALL:.1%}, and {large:.1f} at {LARGE:.0%}",
        f"Plans that allow for an error of {LARGE:.0%} guarantee {robust:.1f}",
    ]
