"""What a marshal site's day is exposed to, by the rule that gives its value."""

from datetime import date

import numpy as np

from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.reading import one_attacker
from app.sites.marshals.repair import Repair
from app.sites.marshals.site import MarshalSite


def exposure(site: MarshalSite, day: date) -> Exposure:
    """Return the exposure of a day that has a plan, with its roster as it stands. Nothing is repaired."""
    standing, odds = Repair(site, day, site.now), site.odds(day)
    losses = standing.worth.exposure(standing.duties, site.day(day).valued_from)
    blocked = {odds.flights[place] for place in odds.blocked}
    within_reach = np.array([name not in blocked for name in losses], bool)
    return one_attacker(list(losses), 0.0 - np.array([*losses.values()]), None if within_reach.all() else within_reach)
