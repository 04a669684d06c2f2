"""What the report says of a mix of actions."""

import numpy as np

from app.base import Json
from app.games.matrix import MatrixAttacker, MatrixGame
from app.report.numbers import figure, percent
from app.report.parts import Bars, ReportContent, Table
from app.report.summary import ValueSummary
from app.report.trust import trust_of


def matrix_content(game: MatrixGame, result: Json, deployment: Json | None) -> ReportContent:
    attack = min(result["attacks"], key=lambda each: each["defender_utility"])
    mix = sorted(result["strategy"]["mix"]["items"], key=lambda item: -item["probability"])
    bars = [(item["deployment"]["action"], item["probability"], percent(item["probability"])) for item in mix]
    return ReportContent(
        title="Action plan",
        scope=f"{len(game.actions):,} actions · attacker types: {len(game.attacker_types):,}",
        summary=ValueSummary.against_an_attacker(result, zero_sum=all(map(_is_opposed, game.attacker_types))),
        trust=trust_of(result, types=len(game.attacker_types)),
        weakest=f"Attacker type {attack['attacker_type']} replies with {attack['action']}, which leaves the defender "
        f"{figure(attack['defender_utility'])}.",
        charts=[Bars("How often to take each action", "Actions that are never taken are left out.", bars)],
        tables=[Table("Action", "", ["Take"], [[deployment["action"]]])] if deployment else [],
    )


def _is_opposed(attacker: MatrixAttacker) -> bool:
    return np.array_equal(attacker.defender_payoffs, np.negative(attacker.attacker_payoffs))
