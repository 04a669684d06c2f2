"""Takes a solved job into its day: a draw of tours, and a marshal for each."""

from collections import defaultdict
from datetime import date

import numpy as np
import orjson

from app.base import Json
from app.plans.draw.tours import TourPlan
from app.sites.marshals.availability import Availability
from app.sites.marshals.repair import Repair
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Duty, Leg, Odds, Order, Plan
from app.sites.running import Solved

_SWAPS_A_MARSHAL = 40


def adopt(site: MarshalSite, day: date, solved: Solved) -> None:
    """Make the day's order its plan, and draw its roster. The order must suit the facts."""
    assert isinstance(solved.lottery, TourPlan)
    stored, order, result, flights = site.day(day), site.head.orders.pop(day), solved.result, site.flights()
    (draw,) = orjson.loads(solved.lottery.draw(1, None, site.seed("tours", day)))
    tours = defaultdict[str, list[tuple[Leg, ...]]](list)
    for tour in draw["tours"]:
        legs = tuple(Leg.of(name, flight) for name in tour["flights"] if (flight := flights.get(name)))
        # A tour whose first flight left while the day was being solved is given to nobody.
        tours[tour["base"]] += [legs] * (legs[0].departure > site.now)
    odds = _odds(result, solved.lottery, draw, order)
    site.write(f"odds:{day}", odds.model_dump_json().encode())
    roster = site.roster(day)
    roster.duties, roster.idle = _assigned(site, day, order.groups, tours), {}
    repair = Repair(site, day, site.now)
    repair.run(insisted=repair.required())
    stored.worth, stored.valued_from = repair.values(), site.now
    figures = {name: (result["coverable"] or result)[name] for name in ("value", "bound")}
    notices = [each for each in solved.about["notices"] + result["notices"] if each["code"] != "uncoverable_targets"]
    stored.plan = Plan(job_id=order.job_id, basis=order.basis, at=site.now, notices=notices, **figures)
    stored.checked, stored.failure = order.checked, None
    site.record("plan", by_caller=False, date=str(day), job_id=order.job_id, **figures)


def _odds(result: Json, lottery: TourPlan, draw: Json, order: Order) -> Odds:
    coverage: dict[str, float] = result["strategy"]["coverage"]
    places, timeline = {name: place for place, name in enumerate(coverage)}, lottery.timeline
    chances = timeline.shares(len(lottery.tours))
    # Groups of one airport may have the same tour.
    tours = defaultdict[tuple[str, ...], float](float)
    for tour, chance in zip(lottery.tours, chances.tolist(), strict=True):
        tours[tuple(tour["flights"])] += chance
    numbers = {tour: number for number, tour in enumerate(tours)}
    return Odds(
        flights=list(places),
        unguarded=sorted(places[name] for name in order.unguarded),
        blocked=sorted(places[name] for name in order.blocked),
        tours=[[places[name] for name in tour] for tour in tours],
        chances=list(tours.values()),
        drawn=[numbers[tuple(tour["flights"])] for tour in draw["tours"]],
    )


def _assigned(
    site: MarshalSite, day: date, groups: dict[str, list[str]], tours: dict[str, list[tuple[Leg, ...]]]
) -> dict[str, Duty]:
    """Deal each group its tours, and then let random pairs of one base swap wherever both are free for that.

    Every swap is as likely as its reverse, so all the ways that swaps can reach become equally likely.
    """
    rng, free, people = site.dice("marshals", day), Availability(site, day), site.settings.by_id
    held: dict[str, tuple[Leg, ...]] = {}
    for group, marshals in groups.items():
        held |= dict(zip(rng.permutation(np.array(marshals, object)).tolist(), tours[group], strict=False))
    colleagues, windows = defaultdict[str, list[str]](list), {name: free.windows(name) for name in people}
    for marshal in people.values():
        colleagues[marshal.base].append(marshal.id)

    def suits(marshal: str, legs: tuple[Leg, ...]) -> bool:
        return not legs or any(a <= legs[0].departure and legs[-1].arrival <= b for a, b in windows[marshal])

    for names in colleagues.values():
        for first, second in rng.integers(len(names), size=(_SWAPS_A_MARSHAL * len(names), 2)).tolist():
            one, other = names[first], names[second]
            if suits(one, held.get(other, ())) and suits(other, held.get(one, ())):
                held[one], held[other] = held.get(other, ()), held.get(one, ())
    return {name: Duty(people[name].base, legs, legs[-1].arrival) for name, legs in held.items() if legs}
