"""Whether a day's roster suits the facts, the job that replaces it if not, and the issuing of a day."""

from datetime import date

from app.base.problems import Problem
from app.base.settings import Limits
from app.sites import orders
from app.sites.clock import ONE_DAY
from app.sites.marshals.games import Facts, day_game
from app.sites.marshals.site import MarshalSite
from app.sites.marshals.stored import Order
from app.sites.site import NewJob


def is_current(site: MarshalSite, day: date) -> bool:
    """An issued day always is, since it is repaired with every change."""
    stored = site.day(day)
    if stored.issued or stored.plan is None:
        return bool(stored.issued)
    if stored.checked != site.head.facts and stored.plan.basis == basis_of(site, day):
        stored.checked = site.head.facts
    return stored.checked == site.head.facts


def is_on_order(site: MarshalSite, day: date) -> bool:
    if (order := site.head.orders.get(day)) is None:
        return False
    if order.checked != site.head.facts and order.basis == basis_of(site, day):
        order.checked = site.head.facts
    return order.checked == site.head.facts


def basis_of(site: MarshalSite, day: date) -> str:
    """Return the digest of all that the day's game follows from. It is worked out once for each state of the facts."""
    if (key := (site.head.facts, day)) not in site.digests:
        site.digests[key] = Facts.of(site, day).basis
    return site.digests[key]


def place(site: MarshalSite, day: date, limits: Limits, *, what_if: bool) -> NewJob | None:
    facts, waived = Facts.of(site, day), site.day(day).waived
    game = day_game(site, facts, waived[1] if waived and waived[0] == facts.basis else ())
    if not orders.fits(site, day, game.size, limits):
        return None
    job = orders.queue(site, day, game.request, limits, what_if=what_if)
    terms = {"job_id": job.id, "basis": facts.basis, "checked": site.head.facts}
    site.head.orders[day] = Order(
        required=game.required, unguarded=game.unguarded, blocked=game.blocked, groups=game.groups, **terms
    )
    return job


def fail(site: MarshalSite, day: date, problem: Problem) -> None:
    """A game with required flights is solved again at once, without those that it names or else without any.

    The roster then gives each of them a marshal if it can, and the day says which are bare.
    """
    stored, order = site.day(day), site.head.orders[day]
    if not order.required:
        orders.fail(site, day, problem.detail)
        return
    earlier = stored.waived[1] if stored.waived and stored.waived[0] == order.basis else []
    named = [name for name in problem.body.get("targets", ()) if name in order.required]
    stored.waived = order.basis, [*earlier, *(named or order.required)]
    site.record("failure", by_caller=False, date=str(day), job_id=order.job_id, detail=problem.detail)
    orders.cancel(site, day)


def outdate(site: MarshalSite, day: date) -> None:
    """Have a day that is not issued solved again."""
    if plan := (stored := site.day(day)).plan:
        plan.basis = stored.checked = ""


def issue(site: MarshalSite, day: date) -> None:
    """Pin a current day's roster. From now on it binds the days around it, and its job is kept beyond the day."""
    if not (stored := site.day(day)).issued:
        assert stored.plan is not None
        site.kept_jobs[stored.plan.job_id] = site.clock.at(day + ONE_DAY)
        stored.issued = site.now
        site.head.issued.add(day)
        site.facts_changed()
        # A tour that goes on past midnight may guard a required flight of a later day that was issued first.
        held = {name for duty in site.roster(day).duties.values() for name in duty.flights}
        for later in (site.day(each) for each in site.head.issued if 0 < (each - day).days <= site.reach):
            later.bare = [leg for leg in later.bare if leg.flight not in held]
