"""Whether a day's plan still suits the facts, and the job that replaces it if not."""

from datetime import date

from app.base.settings import Limits
from app.sites.clock import ONE_DAY
from app.sites.orders import fits, queue
from app.sites.screening.days import games
from app.sites.screening.days.lines import Lines
from app.sites.screening.days.stored import Backlog, Order, Ordered
from app.sites.screening.site import ScreeningSite
from app.sites.site import NewJob
from app.sites.stored import digest


def opening(site: ScreeningSite, day: date) -> Backlog:
    """Return the people who are waiting when what is left of the day begins.

    For a later day, those are what the day before leaves, if that has a plan which suits the facts.
    """
    if day == site.today:
        return site.head.backlog
    plan = site.day(day - ONE_DAY).plan
    if plan and plan.closing != Backlog() and all(w.basis in plan.steps for w in site.layout(day - ONE_DAY).windows):
        return plan.closing
    return Backlog()


def is_current(site: ScreeningSite, day: date) -> bool:
    """Whether the day's job was solved for the facts as they stand, and has the odds that are in force."""
    stored = site.day(day)
    if (plan := stored.plan) is None or plan.terms != _terms(site):
        return False
    windows = site.layout(day).windows
    for window in windows:
        step, entry = plan.steps.get(window.basis), stored.entry_for(window)
        if step is None or entry is None or step.entry != entry.id:
            return False
    return plan.steps[windows[0].basis].opening == opening(site, day).digest


def is_on_order(site: ScreeningSite, day: date) -> bool:
    """Whether a job is solving the day for the facts as they stand."""
    if (order := site.head.orders.get(day)) is None or order.terms != _terms(site):
        return False
    bases, ordered = [window.basis for window in site.layout(day).windows], [each.basis for each in order.windows]
    # Windows may have passed since it was ordered, and the backlog is then that of another instant.
    return ordered[-len(bases) :] == bases and (len(ordered) > len(bases) or order.opening == opening(site, day))


def place(site: ScreeningSite, day: date, limits: Limits, *, what_if: bool = False) -> NewJob | None:
    """Order a job for the day, with its pinned odds fixed. If the game is over the limit, the day fails instead."""
    layout, backlog, checkpoint = site.layout(day), opening(site, day), site.settings.checkpoint
    categories = sum(len(levels) for window in layout.windows for levels in window.people.values())
    if not fits(site, day, categories * len(checkpoint.teams) * len(checkpoint.attack_methods), limits):
        return None
    pinned = [entry.id if entry and entry.pinned else None for entry in map(site.day(day).entry_for, layout.windows)]
    request = games.request(site, layout, [site.page(f"odds:{entry}") if entry else None for entry in pinned])
    lines = Lines.of(site.settings, layout, backlog).model_dump_json().encode()
    job = queue(site, day, request, limits, what_if=what_if, lines=lines)
    windows = [Ordered(window.basis, entry) for window, entry in zip(layout.windows, pinned, strict=True)]
    site.head.orders[day] = Order(job_id=job.id, terms=_terms(site), opening=backlog, windows=windows)
    return job


def _terms(site: ScreeningSite) -> str:
    return digest([site.settings.options.model_dump(), site.head.notices])
