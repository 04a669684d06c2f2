"""Odds for a window that has never had any, such as one on a date with no flights loaded.

Nobody knows how many people will come, so the teams are filled to get the most people through. Within those totals, the
stronger teams go to the risk levels in which one person is likeliest to be the attacker.
"""

from itertools import combinations, product

from app.base.arrays import Floats
from app.sites.screening.days.lines import fastest_mix
from app.sites.screening.facts.windows import Conditions, teams_for
from app.sites.screening.schemas.settings import SiteSettings


def odds_without_a_plan(
    settings: SiteSettings, conditions: Conditions, terminal: str, detection: dict[str, Floats]
) -> dict[str, dict[str, float]]:
    """Return the chance of each team, by risk level. `detection` is each team's by method, with the strongest first."""
    levels = settings.checkpoint.risk_levels
    usable = {level.id: teams_for(settings, conditions.teams[level.id], terminal) for level in levels}
    odds = {level: fastest_mix(settings, conditions.rates, teams) for level, teams in usable.items() if teams}
    present = [level for level in levels if level.share and level.id in odds]
    present.sort(key=lambda level: -level.attacker_probability / level.share)
    for riskier, safer in combinations(present, 2):
        own, other = odds[riskier.id], odds[safer.id]
        common = [team for team in detection if team in usable[riskier.id] and team in usable[safer.id]]
        for strong, weak in product(common, reversed(common)):
            if (detection[strong] >= detection[weak]).all() and (detection[strong] > detection[weak]).any():
                traded = min(own.get(weak, 0) * riskier.share, other.get(strong, 0) * safer.share)
                _move(own, weak, strong, traded / riskier.share)
                _move(other, strong, weak, traded / safer.share)
    return {level: {team: chance for team, chance in mix.items() if chance > 1e-12} for level, mix in odds.items()}


def _move(mix: dict[str, float], source: str, target: str, chance: float) -> None:
    mix[source], mix[target] = mix.get(source, 0) - chance, mix.get(target, 0) + chance
