"""What a coverage of targets is worth."""

import numpy as np

from app.base import Json
from app.base.arrays import Floats, Ints
from app.games.allocation import AllocationGame
from app.games.externalities import ExternalitiesGame
from app.games.schedules import SchedulesGame
from app.games.target_table import TargetTable
from app.games.targets import TargetsGame
from app.plans.evaluation.responses import BestResponse, payoffs_of, utilities

GuardedGame = SchedulesGame | ExternalitiesGame | TargetsGame

FLOOR_SLACK = 1e-7
"""By how much a coverage may miss a `min_coverage` through rounding alone."""


class Attacker:
    """The one attacker of a game of guarded targets. Every array is (targets,)."""

    def __init__(self, game: GuardedGame) -> None:
        table, bare = TargetTable.of(game.targets), set(game.uncoverable())
        self._ids, self._theirs, self.floors = table.ids, table.attacker, table.floors
        self.covered, self.uncovered = table.defender
        self.general = self._theirs is not None
        """Whether the game is general-sum, so that the attacker has payoffs of his own."""
        self.error = game.attacker_error
        """How far each of those may be off in expectation."""
        self.prize = -self.uncovered if self._theirs is None else self._theirs[1]
        """The attacker's payoff at each target if he is not caught."""
        self.caught = -self.covered if self._theirs is None else self._theirs[0]
        """The attacker's payoff at each target if he is caught."""
        self.coverable = np.array([name not in bare for name in self._ids])

    def choice(self, coverage: Floats) -> int:
        """Return the index of the target that the attacker chooses."""
        return self._ids.index(self.score(coverage)["attacks"][0]["target"])

    def score(self, coverage: Floats, seen: Floats | None = None) -> Json:
        """Return the coverage's `value`, `coverable` and `attacks`. The attacker chooses by `seen`, if it is given."""
        seen = coverage if seen is None else seen
        own, expected = (utilities(self.covered, self.uncovered, each) for each in (coverage, seen))
        coverable = None
        if self._theirs is None:
            struck = int(expected.argmin())
            theirs = 0.0 - float(own[struck])
            if self.coverable.any() and not self.coverable.all():
                coverable = float(own[self.coverable][expected[self.coverable].argmin()])
        else:
            response = BestResponse(self._theirs, np.array([seen, 1 - seen]), expected, error=self.error)
            struck, theirs = response.attack, response.utility
        attack = {"target": self._ids[struck], "defender_utility": float(own[struck]), "attacker_utility": theirs}
        return {"value": float(own[struck]), "coverable": coverable, "attacks": [attack]}


def attacker_types(game: AllocationGame) -> list[tuple[str | None, float, Ints]]:
    """Return the id, probability and target indices of each attacker type that has targets."""
    types = np.array([target.attacker_type for target in game.targets], object)
    chances: dict[str | None, float] = {each.id: each.probability for each in game.attacker_types or ()} or {None: 1}
    total = sum(chances.values())
    return [
        (attacker, chance / total, members)
        for attacker, chance in chances.items()
        if len(members := np.flatnonzero(types == np.array([attacker], object)))
    ]


def allocation_score(game: AllocationGame, coverage: Floats) -> Json:
    """Return the `value` and `attacks` of a coverage in an allocation game."""
    covered, uncovered = payoffs_of(game.targets)
    own, value, attacks = utilities(covered, uncovered, coverage), 0.0, []
    for attacker, chance, members in attacker_types(game):
        struck = int(members[own[members].argmin()])
        value += chance * float(own[struck])
        worth = {"defender_utility": float(own[struck]), "attacker_utility": 0.0 - float(own[struck])}
        attacks.append(({"attacker_type": attacker} if attacker else {}) | {"target": game.targets[struck].id, **worth})
    return {"value": value, "attacks": attacks}
