"""Checks a marshal site's sheets in plain Python. It shares nothing with the product."""

import math
from collections import Counter, defaultdict
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

NEVER = datetime.max.replace(tzinfo=UTC)


def moment(text):
    return datetime.fromisoformat(text).astimezone(UTC)


class Row(NamedTuple):
    """A flight with its times. Its key is its number, its date and its origin."""

    key: tuple[str, str, str]
    origin: str
    destination: str
    departure: datetime
    arrival: datetime

    @classmethod
    def of(cls, row):
        key = row["flight"], row.get("date", row["departure"][:10]), row["origin"]
        return cls(key, row["origin"], row["destination"], moment(row["departure"]), moment(row["arrival"]))


def duties_of(sheet):
    found = defaultdict(list)
    for row in sheet["rows"]:
        found[row["marshal"]].append(Row.of(row))
    return dict(found)


def keys(rows):
    return [row.key for row in rows]


class Facts:
    """What a site has been told: its settings, its table, and its standing changes in order, with explicit times."""

    def __init__(self, settings, table, changes, zone):
        self.zone, self.changes = zone, changes
        self.people = {each["id"]: each for each in settings["marshals"]}
        self.legs, rules = settings["rules"]["max_legs"], settings["rules"]
        self.least, self.most, self.duty, self.rest = (
            timedelta(minutes=rules[f"{name}_minutes"]) for name in ("min_ground", "max_ground", "max_duty", "min_rest")
        )
        known = {Row.of(each).key: dict(each) for each in table}
        for change in changes:
            if "flight" in change and "date" not in change:
                known.setdefault(Row.of(change).key, {}).update(change)
            elif "flight" in change:
                known.get((change["flight"], change["date"], change["origin"]), {}).update(change)
        self.known = {key: Row.of(each)._replace(key=key) for key, each in known.items()}
        self.flying = {key: row for key, row in self.known.items() if not known[key].get("cancelled")}
        self.required = {key for key in self.flying if known[key].get("min_coverage")}

    def date_of(self, time):
        return time.astimezone(self.zone).date()

    def midnight(self, day):
        return datetime(day.year, day.month, day.day, tzinfo=self.zone).astimezone(UTC)

    def is_away(self, marshal, start, end, *, days_off=False):
        """Whether he is absent at any time of a span, or has a day off then if those count."""
        spans = [
            (moment(each["from"]), moment(each["until"]) if "until" in each else NEVER, each["absent"])
            for each in self.changes
            if each.get("marshal") == marshal and "absent" in each
        ]
        off = [date.fromisoformat(each) for each in self.people[marshal].get("days_off", ()) if days_off]
        spans[:0] = [(self.midnight(day), self.midnight(day + timedelta(1)), True) for day in off]
        edges = {start, *(edge for a, b, _ in spans for edge in (a, b) if start < edge < end)}
        return any([False, *(absent for a, b, absent in spans if a <= edge < b)][-1] for edge in edges)

    def back_at(self, marshal, last):
        """When he is said to be back after a duty that ended away with this leg."""
        said = [
            moment(each["at_base"]) for each in self.changes if each.get("marshal") == marshal and "at_base" in each
        ]
        return min((time for time in said if time > last.departure), default=NEVER)

    def is_legal(self, base, rows):
        return (
            rows[0].origin == base == rows[-1].destination
            and len(rows) <= self.legs
            and rows[-1].arrival - rows[0].departure <= self.duty
            and all(self.least <= b.departure - a.arrival <= self.most for a, b in pairwise(rows))
        )

    def ways(self, base, rows, usable, most=math.inf):
        """Yield every way of going on from these legs to the base, on the usable flights, with any wait."""
        if rows[-1].destination == base:
            yield rows
        elif len(rows) < most:
            for row in usable:
                if row.origin == rows[-1].destination and row.departure >= rows[-1].arrival + self.least:
                    yield from self.ways(base, [*rows, row], usable, most)

    def tours(self, base, usable):
        firsts = (row for row in usable if row.origin == base)
        every = (way for row in firsts for way in self.ways(base, [row], usable, self.legs))
        return [way for way in every if self.is_legal(base, way)]


def check_sheets(facts, sheets, cut):
    """Check the issued sheets, by date. Legs that have left by `cut` need not suit facts that came after them."""
    held = Counter(Row.of(row).key for sheet in sheets.values() for row in sheet["rows"])
    assert max(held.values(), default=1) == 1, ("a flight is shared", held.most_common(1))
    latest = {}
    for day, sheet in sorted(sheets.items()):
        bases, away = {row["marshal"]: row["base"] for row in sheet["rows"]}, []
        for marshal, rows in duties_of(sheet).items():
            _check_duty(facts, day, marshal, bases[marshal], rows, cut)
            if (last := latest.get(marshal)) and rows[0].departure > cut:
                assert rows[0].departure - last.arrival >= facts.rest, ("he is not rested", day, marshal)
            if last:
                assert last.arrival <= rows[0].departure, ("his duties overlap", day, marshal)
                is_back = last.destination == bases[marshal] or facts.back_at(marshal, last) <= rows[0].departure
                assert is_back, ("he flies while stranded", day, marshal)
            latest[marshal] = rows[-1]
            away += [{"marshal": marshal, "airport": rows[-1].destination}] * (rows[-1].destination != bases[marshal])
        assert sheet["stranded"] == away


def _check_duty(facts, day, marshal, base, rows, cut):
    where = day, marshal
    assert (rows[0].origin, facts.date_of(rows[0].departure)) == (base, day), where
    assert all(row.departure < row.arrival for row in rows), ("he lands before he leaves", *where)
    for a, b in pairwise(rows):
        assert a.destination == b.origin != base, ("he teleports", *where)
        assert a.arrival <= b.departure, ("he leaves before he lands", *where)
        assert b.departure <= cut or b.departure - a.arrival >= facts.least, ("he cannot connect", *where)
    for row in (row for row in rows if row.departure > cut):
        assert facts.flying.get(row.key) == row, ("the flight is not as the facts say", *where, row)
        assert not facts.is_away(marshal, row.departure, row.arrival), ("he flies while absent", *where)
        assert rows[-1].destination == base, ("he is sent on with no way home", *where)


def check_new_duties(facts, old, new, now, cut, latest):
    """Check one day's sheet against the one that it replaced, for a change made `now` as of `cut`.

    Other changes may have been made as of times up to `latest`.
    """
    before, after = duties_of(old), duties_of(new)
    for marshal in before.keys() | after.keys():
        was, rows = before.get(marshal, []), after.get(marshal, [])
        left = [row for row in was if row.departure <= cut]
        # His last leg has not left after all if it is said to be cancelled or still to leave.
        if left and left[-1].key in facts.known:
            last = facts.flying.get(left[-1].key)
            left = left[:-1] if (last.departure > cut if last else left[-1].arrival > cut) else left
        assert [row[:4] for row in rows[: len(left)]] == [row[:4] for row in left], ("the past changed", marshal)
        assert all(row in rows for row in left if row.arrival <= cut), ("a landing changed", marshal)
        for row in rows[len(left) :]:
            assert row.departure > cut or row in was, ("he is given a flight that has left", marshal)
        goes_on = rows and rows[0] in was and rows[0].departure <= latest
        if rows and not left and not goes_on and keys(rows) != keys(was):
            assert facts.is_legal(rows[0].origin, rows), ("his tour breaks the rules", marshal)
            assert not facts.is_away(marshal, rows[0].departure, rows[-1].arrival, days_off=True), marshal
            assert rows[0].departure >= now + facts.least, ("he cannot get to his flight", marshal)


def check_stranded(facts, day, sheets, cut):
    """Check that no free flights could bring home a stranded marshal, if they leave on the day or within his duty."""
    held = {Row.of(row).key for sheet in sheets.values() for row in sheet["rows"]}
    duties, end = duties_of(sheets[day]), facts.midnight(day + timedelta(1))
    for marshal, rows in duties.items():
        base = rows[0].origin
        if rows[-1].destination != base and marshal in facts.people and facts.back_at(marshal, rows[-1]) == NEVER:
            landed = max(rows[-1].arrival, facts.flying.get(rows[-1].key, rows[-1]).arrival)
            usable = [
                row
                for row in facts.flying.values()
                if row.key not in held
                and cut < row.departure < max(end, rows[0].departure + facts.duty)
                and not facts.is_away(marshal, row.departure, row.arrival)
            ]
            way = next(facts.ways(base, [rows[-1]._replace(arrival=landed)], usable), None)
            assert way is None, ("he could be brought home", day, marshal, way)
