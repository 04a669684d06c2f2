"""What a caller sees of a roster's parts. A key that is limited to one part learns nothing of any other."""

from datetime import date

from app.base import Json
from app.base.problems import Problem
from app.sites.marshals import summary
from app.sites.marshals.kind import Marshals
from app.sites.marshals.stored import Duty
from app.sites.running import Part, RunningSite


def within(limit: Part, asked: Part) -> Part:
    """Return the part that a key with this limit gets. Raises `forbidden` if it asks for another."""
    if asked.base not in (None, limit.base) or (limit.marshal and asked.marshal not in (None, limit.marshal)):
        raise _outside(limit)
    return Part(limit.marshal or asked.marshal, limit.base)


class OwnPart:
    """A site as a key sees it that may read only one part.

    Creating it raises `forbidden` unless the site has the part. An id that exists elsewhere and one that does not exist
    get the same refusal.
    """

    def __init__(self, site: RunningSite, part: Part) -> None:
        if not isinstance(site, Marshals):
            raise _refusal("This key is limited to a part of a roster, and the site has no rosters.")
        self._site, self._part = site, part
        limit = Part(base=part.base) if part.base else part
        try:
            site.check_part(limit, site.today)
        except Problem:
            raise _refusal(f"This key is only for {_named(limit)}, which the site does not have.") from None
        if part.base and part.marshal is not None:
            person = site.settings.by_id.get(part.marshal)
            if person is None or person.base != part.base:
                raise _outside(limit)

    def check_day(self, day: date) -> None:
        """Raise `forbidden` unless the day is open. A past day is open only while a duty of this very part lasts."""
        site = self._site
        own = (duty for name, duty in site.roster(day).duties.items() if self._has(name, duty))
        if not site.is_open_to_draw_keys(day, limited=True) or (
            day < site.today and all(duty.landed <= site.now for duty in own)
        ):
            raise _refusal(
                "This key may read today, tomorrow, later days that have been issued, and a duty that is under way."
            )

    def versions(self, day: date) -> list[int]:
        """Return the day's versions in which the part is new. The key counts only these, from 1."""
        repairs = self._site.history(day)
        changed = {
            each.version
            for each in repairs
            if any(self._has(name, duty) for name, duty in (*each.before.items(), *each.after.items()))
        }
        return sorted({1, *changed})

    def version_of_day(self, day: date, own: int) -> int:
        """Return the day's version for the part's `own`. Raises `not_found`."""
        if own > len(versions := self.versions(day)):
            raise Problem("not_found", f"This sheet of {day} has no version {own}. Its latest is {len(versions)}.")
        return versions[own - 1]

    def renumbered(self, day: date, sheet: Json) -> Json:
        """Return the sheet with the part's own version, since the day's would count the changes of others."""
        return sheet | {"version": sum(each <= sheet["version"] for each in self.versions(day))}

    def _has(self, marshal: str, duty: Duty | None) -> bool:
        return duty is not None and _holds(self._part, marshal, duty.base)


def members(site: RunningSite, day: date, part: Part) -> Json:
    """Return the part's `members`, and the times at which they are `unavailable`.

    Each member has the airport at which an earlier day has left him `stranded`, or None. A day that has passed has only
    the stranded ones, since the settings do not say who else belonged to the site then.
    """
    if not isinstance(site, Marshals):
        return {}
    on_duty = site.roster(day).duties
    away = {each["marshal"]: each for each in summary.stranded(site, day) if each["marshal"] not in on_duty}
    if day < site.today:
        bases = {name: each["base"] for name, each in away.items()}
    else:
        bases = {each.id: each.base for each in site.settings.marshals}
    own = {name: base for name, base in bases.items() if _holds(part, name, base)}
    return {
        "members": [
            {"marshal": name, "base": base, "stranded": away.get(name, {}).get("airport")} for name, base in own.items()
        ],
        "unavailable": [each for each in summary.unavailable(site, day) if each["marshal"] in own],
    }


def _holds(part: Part, marshal: str, base: str) -> bool:
    return part.marshal in (None, marshal) and part.base in (None, base)


def _named(limit: Part) -> str:
    return f"the base {limit.base!r}" if limit.base else f"the marshal {limit.marshal!r}"


def _outside(limit: Part) -> Problem:
    return _refusal(f"This key is only for {_named(limit)}{' and its marshals' if limit.base else ''}.")


def _refusal(detail: str) -> Problem:
    return Problem("forbidden", detail, {"role": "draw"})
