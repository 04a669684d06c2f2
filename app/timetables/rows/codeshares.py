"""Which rows are one aircraft under several flight numbers.

Rows that leave one airport at one time are one aircraft if
- one names the other's number, or both name the same one;
- they have one number and two destinations, as a flight with a stop is listed;
- a column marks one as a codeshare, and their destination, arrival, registration and operator do not differ; or
- no column says, nothing differs, and they share a registration, or a destination with an arrival or a gate.

Of each aircraft one row is kept: the operator's if that is known, and else the one with the lowest number.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from app.timetables.columns.column import Column
from app.timetables.columns.words import understand
from app.timetables.flights import Flight
from app.timetables.rows.lines import Row
from app.timetables.rows.table import Table
from app.timetables.values.cells import DESIGNATED, flag, fold, missing, whole

_BUREAU = re.compile(
    r"crs.*|.*(unique|op)carrier(flnum)?|.*(reporting|marketing)airline.*|flnum|scheddeptime|wheelsoff.*|dayofmonth"
)
_IDENTITY = ("destination", "arrival", "registration", "operator")
_LOOKS = ("gate", "aircraft", "actual", "seats", "passengers", "loss")
"""These tell two aircraft apart, but a marked codeshare may have its own."""
_NUMBER = re.compile(rf"(?<![^\W_]){DESIGNATED.pattern}(?![^\W_])", re.IGNORECASE)
_UNKNOWN = re.compile(r"|tb[acdn]|unk(nown?)?|\?+|x{3,}")
_MOST_COMPARED = 50


@dataclass
class _Listing:
    """One row, and later all that were found to be its aircraft."""

    place: int
    own: set[str]
    named: set[str]
    """The other numbers that it gives for its aircraft."""
    marketed: bool | None
    """Whether it is a codeshare of another's flight, if a column says."""
    facts: dict[str, str]
    arrives: int
    others: list["_Listing"] = field(default_factory=list)


@dataclass(frozen=True)
class Codeshares:
    """By place among the table's rows."""

    extra: set[int]
    doubtful: list[int]
    """They leave for the same place at the same time as an earlier row, and the table has nothing more to go by."""


def is_the_bureaus(table: Table) -> bool:
    """Its files, and those made from them, list only flights that were operated."""
    in_figures = all(whole(text).isdecimal() for text in table.first("departure").sample)
    headed = any(_BUREAU.fullmatch(understand(each).plain) for each in table.headings)
    return headed or (table.has("month") and table.has("day") and in_figures)


def find(table: Table, flights: list[Flight]) -> Codeshares:
    """`flights` are the table's rows."""
    reader, together = _Reader(table), defaultdict(list)
    for place, flight in enumerate(flights):
        together[flight.origin, flight.departs].append(place)
    extra, doubtful = set[int](), list[int]()
    for places in (places for places in together.values() if len(places) > 1):
        listings = [reader.listing(place, table.rows[place], flights[place]) for place in places]
        aircraft = _by_likeness(_by_number(listings), guessing=not reader.bureau)
        extra.update(other.place for each in aircraft for other in each.others)
        doubtful += () if reader.bureau else _alike(aircraft)
    return Codeshares(extra, sorted(doubtful))


class _Reader:
    """Reads what the columns say of a row's aircraft."""

    def __init__(self, table: Table) -> None:
        self._table, self.bureau = table, is_the_bureaus(table)
        filled = [each for each in table.columns.get("codeshare", ()) if not all(map(missing, table.counts(each)))]
        # In the Bureau's files a marketing number and an operating one are in one row. Only `Duplicate` marks a second.
        self._columns = [each for each in filled if not self.bureau or each.heading.plain == "duplicate"]
        operators = set() if self.bureau else table.distinct("operator")
        sellers = (each for each in table.columns.get("carrier", ()) if "operating" not in each.senses)
        self._seller = next((each for each in sellers if operators & table.counts(each).keys()), None)
        """The column of carriers that names them as the column of operators does."""

    def listing(self, place: int, row: Row, flight: Flight) -> _Listing:
        table = self._table
        given = {name: fold(whole(table.text(row, name))) for name in (*_IDENTITY, *_LOOKS)}
        facts = {name: text for name, text in given.items() if not _UNKNOWN.fullmatch(text)}
        own = _numbers(" , ".join([flight.name, *(table.cell(row, each) for each in table.columns["flight"])]))
        named, verdicts = set[str](), []
        if operator := facts.get("operator"):
            if self._seller:
                verdicts.append(operator != fold(table.cell(row, self._seller)))
            elif (operated := flag(operator)) is not None:
                verdicts.append(not operated)
                del facts["operator"]
        for column in self._columns:
            text = whole(table.cell(row, column))
            numbers = _numbers(
                f"{operator}{text}" if operator and text.isdecimal() and "number" in column.senses else text
            )
            named |= numbers - own
            verdicts += [said] if (said := _says_marketed(column, text, numbers, own)) is not None else []
        return _Listing(place, own, named, any(verdicts) if verdicts else None, facts, flight.arrives)


def _says_marketed(column: Column, text: str, numbers: set[str], own: set[str]) -> bool | None:
    """Numbers under `codeshare` may be the operator's or its partners', so they only link rows."""
    said = None if "number" in column.senses else flag(text)
    if "codeshare" not in column.senses:
        return own.isdisjoint(numbers) if numbers else None if said is None else not said
    if numbers or missing(text):
        return False
    if said is not None or "unknown" in fold(text):
        return said
    return not re.search(r"operat(or|ing)|master|main|prime", fold(text))


def _numbers(text: str) -> set[str]:
    """The flight numbers in a cell, each written one way."""
    return {(carrier + number.lstrip("0")).upper() for carrier, number in _NUMBER.findall(text[:2000])}


def _seniority(listing: _Listing) -> tuple[bool, bool, int, int, int]:
    lowest = min((int(re.findall(r"\d+", f"0{number[2:]}")[-1]) for number in listing.own), default=0)
    return bool(listing.marketed), "seats" not in listing.facts, lowest, listing.arrives, listing.place


def _alike(aircraft: list[_Listing]) -> list[int]:
    """The places of those that lack only the evidence to be taken for an earlier one."""
    unsure = (each for each in aircraft if each.marketed is None and "arrival" not in each.facts)
    places = defaultdict(list)
    for each in (each for each in unsure if "destination" in each.facts):
        places[frozenset(each.facts.items())].append(each.place)
    return [place for same in places.values() for place in sorted(same)[1:]]


def _by_number(listings: list[_Listing]) -> list[_Listing]:
    """The operator is the one with most links to the others, in either direction."""
    if not any(each.named for each in listings):
        return listings
    mentions = Counter(number for each in listings for number in each.named)

    def precedence(listing: _Listing) -> tuple[object, ...]:
        links = max(len(listing.named), sum(mentions[number] for number in listing.own))
        return bool(listing.marketed), -links, _seniority(listing)

    aircraft, holders = [], dict[str, _Listing]()
    for listing in sorted(listings, key=precedence):
        numbers = listing.own | listing.named
        if holder := next((holders[number] for number in sorted(numbers) if number in holders), None):
            holder.others.append(listing)
        else:
            aircraft.append(holder := listing)
        holders.update(dict.fromkeys(numbers, holder))
    return aircraft


def _by_likeness(listings: list[_Listing], *, guessing: bool) -> list[_Listing]:
    aircraft: list[_Listing] = []
    for listing in sorted(listings, key=_seniority):
        if holder := next(
            (each for each in aircraft[-_MOST_COMPARED:] if _same(each, listing, guessing=guessing)), None
        ):
            holder.others += [listing, *listing.others]
            holder.facts = listing.facts | holder.facts
        else:
            aircraft.append(listing)
    return aircraft


def _same(one: _Listing, other: _Listing, *, guessing: bool) -> bool:
    shared = {name for name in one.facts.keys() & other.facts.keys() if one.facts[name] == other.facts[name]}
    differing = (one.facts.keys() & other.facts.keys()) - shared
    if guessing and one.own & other.own and "destination" in differing:
        return differing <= {"destination", "arrival", "seats"}
    if differing.intersection(_IDENTITY) or (one.marketed is False and other.marketed is False):
        return False
    if one.marketed or other.marketed:
        return not (one.named and other.named)  # They would have been linked.
    evidence = "registration" in shared or ("destination" in shared and bool(shared & {"arrival", "gate"}))
    return guessing and evidence and not differing
