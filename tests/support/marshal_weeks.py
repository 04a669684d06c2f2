"""Random weeks at a marshal site. Every step is checked against the sheets before it."""

import random
from datetime import date

from app.base.problems import Problem
from tests.support import marshal_checks as checks
from tests.support.marshal_checks import Facts, Row, duties_of, keys
from tests.support.marshals import DAY, HOUR, MINUTE, ZONE, Desk, at, leg, local, people

_STARTS = date(2031, 3, 7), date(2031, 6, 3), date(2031, 10, 31)
"""The clocks change on the third day after the first and the last of these."""
_SHORT = {"DAL HOU": 60, "DAL DEN": 110, "HOU PHX": 150, "DEN PHX": 100, "DAL BWI": 170, "HOU DEN": 130}
_LONG = {"LAX SYD": 870, "LAX HNL": 340, "HNL AKL": 540, "AKL SYD": 200}
_KINDS = {
    "absent": 2,
    "cancel": 2,
    "delay": 3,
    "present": 1,
    "earlier": 1,
    "new": 1,
    "required": 1,
    "flies": 1,
    "back": 1,
}
_LONG_RULES = {"max_legs": 3, "max_ground_minutes": 1800, "max_duty_minutes": 3600, "min_rest_minutes": 900}


def _held(rows):
    return {row.key for duties in rows.values() for own in duties.values() for row in own}


class Week:
    """A site, what it has been told, and the sheets that it has issued."""

    def __init__(self, seed, days=4):
        self.rng = rng = random.Random(seed)
        self.is_long_haul, self.looks_ahead = seed % 4 == 3, seed % 3 == 2
        self.days = [_STARTS[seed // 3 % 3] + n * DAY for n in range(days)]
        self.routes = _LONG if self.is_long_haul else _SHORT
        self.table, self.added = self._table(), 0
        marshals = people(LAX=5, SYD=2) if self.is_long_haul else people(DAL=rng.randint(2, 7), HOU=2, DEN=1)
        for each in rng.sample(marshals, 2):
            each["days_off"] = [str(rng.choice(self.days))]
        self.cut = at(self.days[0] - DAY, "20:00")
        """The latest time as of which anything was changed. If the week looks ahead, only this moves on."""
        self.desk = Desk(self.table, marshals, self.cut, str(seed), _LONG_RULES if self.is_long_haul else {})
        self.standing, self.sheets, self.versions = [], {}, {}
        ahead = rng.choice([self.days, rng.sample(self.days, days), rng.sample(self.days, 2), []])
        for day in ahead or self.days[: days * self.looks_ahead]:
            self.publish(day)

    @property
    def facts(self):
        changes = [change for _, own in self.standing for change in own]
        return Facts(self.desk.settings, self.table, changes, ZONE)

    def run(self, steps):
        actions = [self.post] * 8 + [self.post_and_withdraw] * 2 + [self.withdraw] * 2
        actions += [self.publish_any, self.reload, self.reset]
        for _ in range(steps):
            self.wait(self.rng.randrange(2 * len(self.days) * 24 * 12 // steps) * 5 * MINUTE)
            if self.cut < at(self.days[-1] + DAY):
                self.rng.choice(actions)()
        for (day, version), sheet in self.versions.items():
            assert self.desk.sheet(day, version) == sheet, "an old version changed"

    def wait(self, time):
        self.cut += time
        if not self.looks_ahead:
            self.desk.now = self.cut
            self.desk.tend()
            self.publish(today) if (today := self.facts.date_of(self.cut)) in self.days else None

    def publish_any(self):
        if not self.looks_ahead:
            self.publish(self.rng.choice([day for day in self.days if day >= self.facts.date_of(self.cut)]))

    def publish(self, day):
        """Read a day's sheet, which changes no other."""
        old = self.sheets
        self.sheets = old | {day: self.desk.sheet(day)}
        self._check(old)
        assert {day: self.sheets[day] for day in old} == old, "a sheet changed by itself"

    def post(self, changes=None):
        changes = changes or [each for _ in range(self.rng.choice([1, 1, 1, 3])) for each in self._change()]
        old, sent = self.sheets, [each | {"as_of": self.cut.isoformat()} for each in changes]
        try:
            answer = self.desk.change(*sent)
        except Problem as problem:
            if sent and "hours after this" not in problem.detail:
                raise
            return None
        self.standing.append((answer, changes))
        self._check(old, self.cut)
        self._check_answer(old, answer, changes)
        return answer

    def withdraw(self, place=None):
        # Once he has flown again, a marshal is back whatever is withdrawn, which the checks do not model.
        places = [n for n, (_, own) in enumerate(self.standing) if not any("at_base" in each for each in own)]
        if place is not None or places:
            old, (answer, _) = self.sheets, self.standing.pop(self.rng.choice(places) if place is None else place)
            self.desk.withdraw(answer)
            self._check(old)

    def post_and_withdraw(self):
        """A change to what is still to come can be taken back, and is no way to draw again."""
        changes, old = self._change(self.cut + 3 * HOUR), self._rows()
        if changes and self.post(changes):
            repaired = self._rows()
            self.withdraw(-1)
            soon = self.cut + self.facts.least
            is_late = any(self.cut < rows[0].departure < soon for own in old.values() for rows in own.values())
            # A required flight that was bare, and has found a marshal meanwhile, keeps him.
            if not is_late and not self.facts.required & (_held(self._rows()) - _held(old)):
                assert self._rows() == old, ("the old sheet is not back", changes)
                self.post(changes)
                assert self._rows() == repaired, ("the repair differs", changes)

    def reload(self):
        """Load a table in which one flight is dropped and one is later."""
        old, ahead = self.sheets, [each for each in self.table if Row.of(each).departure > self.cut + HOUR]
        if len(ahead) > 8:
            dropped, late = self.rng.sample(ahead, 2)
            moved = late | self._times(Row.of(late), 40 * MINUTE)
            moved = moved if Row.of(moved).key == Row.of(late).key else late
            self.table = [moved if each is late else each for each in self.table if each is not dropped]
            self.desk.load(self.table)
            self._check(old)

    def reset(self):
        """Hire a marshal, give one a day off, or lengthen the rest."""
        old, rng, settings = self.sheets, self.rng, self.desk.settings
        one, marshals = rng.choice(settings["marshals"]), settings["marshals"]
        off = one | {"days_off": [str(rng.choice(self.days))]}
        changed = [
            {"marshals": [*marshals, {"id": f"NEW{len(marshals)}", "base": one["base"]}]},
            {"marshals": [off if each is one else each for each in marshals]},
            {"rules": settings["rules"] | {"min_rest_minutes": settings["rules"]["min_rest_minutes"] + 120}},
        ]
        self.desk.put(**rng.choice(changed))
        self._check(old)

    def _rows(self):
        return {day: duties_of(sheet) for day, sheet in self.sheets.items()}

    def _check(self, old, cut=None):
        facts, desk = self.facts, self.desk
        issued = {*self.sheets, *desk.draft().head.issued}
        self.sheets = {day: desk.sheet(day) for day in sorted(issued)}
        checks.check_sheets(facts, self.sheets, self.cut)
        held = {Row.of(row).key for sheet in self.sheets.values() for row in sheet["rows"]}
        for day, sheet in self.sheets.items():
            assert self.versions.setdefault((day, sheet["version"]), sheet) == sheet, "a version has two sheets"
            if day in old:
                checks.check_new_duties(facts, old[day], sheet, desk.now, cut or desk.now, self.cut)
            checks.check_stranded(facts, day, self.sheets, self.cut)
            if day >= facts.date_of(desk.now):
                bare = {key for key in facts.required - held if facts.date_of(facts.flying[key].departure) == day}
                assert {Row.of(each).key for each in desk.day(day)["shortfalls"]} == bare, ("bare flights", day)

    def _check_answer(self, old, answer, changes):
        facts, held = self.facts, {Row.of(row).key for sheet in self.sheets.values() for row in sheet["rows"]}
        for day in old:
            before, after = duties_of(old[day]), duties_of(self.sheets[day])
            moved = sorted(m for m in before | after if keys(before.get(m, [])) != keys(after.get(m, [])))
            said = answer["days"].get(day, {"moved": [], "bare": []})
            assert [each["marshal"] for each in said["moved"]] == moved
            for each in said["moved"]:
                assert list(map(Row.of, each["before"])) == before.get(each["marshal"], [])
                assert list(map(Row.of, each["after"])) == after.get(each["marshal"], [])
            lost = {row.key for rows in before.values() for row in rows if row.key in facts.flying} - held
            assert lost <= {Row.of(each).key for each in said["bare"]} <= lost | (facts.required - held), "bare"
            if len(changes) == 1 and changes[0].get("absent"):
                sick = changes[0]["marshal"]
                is_under_way = any(
                    own[0].departure <= self.cut
                    and (self.cut < own[-1].arrival or own[-1].destination != own[0].origin)
                    for sheet in old.values()
                    if (own := duties_of(sheet).get(sick))
                )
                assert is_under_way or set(moved) & before.keys() <= {sick}, "a colleague lost his tour"

    def _table(self):
        rng, flights, number = self.rng, [], 0
        for route, minutes in self.routes.items():
            for way in (route, " ".join(reversed(route.split()))):
                for _ in range(1 if self.is_long_haul else rng.randint(2, 3)):
                    number, time, loss = number + 1, f"{rng.randint(5, 23):02}:{rng.choice('024')}0", rng.randint(1, 9)
                    flights += [
                        leg(f"XA{number}", way, at(day, time, way[:3]), minutes, loss=loss) for day in self.days
                    ]
        for each in rng.sample(flights, rng.choice([0, 0, 3])):
            each["min_coverage"] = 1
        return flights

    def _times(self, row, shift):
        return {
            "departure": local(row.departure + shift, row.origin),
            "arrival": local(row.arrival + shift, row.destination),
        }

    def _change(self, after=None):
        """Return a list of one change, or none. It is most often to a marshal who is under way, or soon will be."""
        rng, facts, first = self.rng, self.facts, after or self.cut - 20 * MINUTE
        rows = [(row["marshal"], Row.of(row)) for sheet in self.sheets.values() for row in sheet["rows"]]
        rows = sorted(
            (p for p in rows if p[1].departure > first and p[1].key in facts.known), key=lambda p: p[1].departure
        )
        others = [row for row in facts.known.values() if row.departure > first]
        if not rows or not others:
            return []
        marshal, row = rng.choice(rows[: rng.choice([3, 8, 40])])
        kind = rng.choices(list(_KINDS), list(_KINDS.values()))[0]
        if kind in ("required", "flies") or rng.random() < 0.1:
            cancelled = [each for each in others if kind == "flies" and each.key not in facts.flying]
            marshal, row = rng.choice(list(facts.people)), rng.choice(cancelled or others)
        row, named = facts.known[row.key], dict(zip(("flight", "date", "origin"), row.key, strict=True))
        if kind in ("absent", "present"):
            start = (after or self.cut) + rng.choice([0, 0, 2, 9]) * HOUR
            until = {"until": (start + rng.choice([1, 6, 30]) * HOUR).isoformat()}
            until = {} if kind == "absent" and rng.random() < 0.2 else until
            who = marshal if kind == "absent" else rng.choice(list(facts.people))
            return [{"marshal": who, "absent": kind == "absent", "from": start.isoformat(), **until}]
        if kind == "back":
            away = [each["marshal"] for sheet in self.sheets.values() for each in sheet["stranded"]]
            lasts = {m: own[-1] for day in self._rows().values() for m, own in day.items()}
            away = [m for m in away if facts.back_at(m, lasts[m]) == checks.NEVER and not after]
            away = [m for m in away if lasts[m].destination != facts.people[m]["base"]]
            return [{"marshal": m, "at_base": (max(self.cut, lasts[m].arrival) + HOUR).isoformat()} for m in away[:1]]
        if kind == "new":
            self.added += 1
            route, departure = f"{row.origin} {row.destination}", max(row.departure, first) + 50 * MINUTE
            return [leg(f"XB{self.added}", route, departure, min_coverage=rng.randint(0, 1))]
        details = {
            "cancel": {"cancelled": True},
            "flies": {"cancelled": False},
            "required": {"min_coverage": 1},
            "delay": self._times(row, rng.choice([10, 25, 90, 240, 600, 1300]) * MINUTE),
            "earlier": self._times(row, -rng.choice([10, 45, 120]) * MINUTE),
        }
        return [named | details[kind]]
