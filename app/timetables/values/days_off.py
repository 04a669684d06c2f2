"""Reads a cell of days off: dates, ranges of dates and days of the week, in any mixture."""

import datetime
import re
from collections.abc import Collection

from app.timetables.values import dates
from app.timetables.values.cells import Ambiguous, BadCell, attempt, flag, fold, missing, whole
from app.timetables.values.weekdays import Week, Weekdays

_NAMES = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTH, _DAY = r"[a-z]{3,10}\.?", r"\d\d?(?:st|nd|rd|th|\.)?"
_FORMS = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)",
    rf"{_DAY}[ /-]?{_MONTH}[ ,/-]*\d{{4}}|\d\d?-{_MONTH}-\d\d|\d\d?{_MONTH}\d\d|{_MONTH} {_DAY},? \d{{4}}",
    r"20\d{6}|[45]\d{4}",
)
_DATE = rf"(?<!\w)(?:{'|'.join(_FORMS)})(?:[ t]0?0:00(?::00)?| 12:00:00 am)?(?![\w:])"
"""A date must have its year. Otherwise `12-14 Mar` and `12 Mar 14` could not be told apart."""
_UNTIL = r"\s*(?:--?|[–—]|\.{2,3}|\b(?:to|until|till|through|thru|bis)\b)\s*|(?<=\d{4}-\d\d-\d\d)/"
_PERIOD = re.compile(rf"(?:from (?=.* (?:to|until|till|through) ))?({_DATE})(?:(?:{_UNTIL})({_DATE}))?")
_ADVICE = "Write them like 2027-03-12, 2027-03-12 to 2027-03-19, Sat or Mon-Wed."


class DaysOff:
    """Reads the cells of one table. Together they show the language, and the order of day and month."""

    def __init__(self, texts: Collection[str], order: str | None) -> None:
        folded = [fold(text) for text in texts]
        self._order = order or dates.order_of(date for text in folded for date in re.findall(_DATE, text))
        self._weekdays = Weekdays([_PERIOD.sub(",", text) for text in folded])

    def read(self, text: str) -> list[str]:
        """Return items like `2027-03-12`, `2027-03-12/2027-03-19` and `Sat`. Raises `BadCell` for anything else."""
        if missing(text) or flag(text) is False:
            return []
        return [item for part in re.split(r"[;|\r\n]", fold(whole(text))) for item in self._items(part.strip(), text)]

    def _items(self, part: str, text: str) -> list[str]:
        pieces = _PERIOD.split(part)
        between, items = pieces[::3], []
        for before, first, last in zip(between, pieces[1::3], pieces[2::3], strict=False):
            start, end = self._date(first), self._date(last or first)
            if end < start:
                raise BadCell(text, "has a range that ends before it begins.")
            period = str(start) if start == end else f"{start}/{end}"
            # In `Friday, March 12, 2027` the weekday only describes the date.
            word = re.search(r"([a-z]+)\.?(,?)\s*$", before)
            named = word and attempt(self._weekdays.read, word[1])
            if word and named and (named == {start.isoweekday()} or not word[2]):
                plain = re.search("[a-z]{3}", first) or not word[2]
                if plain and named == {start.isoweekday()} and part == before + first and not word.start():
                    return [period]
                raise Ambiguous(text, "has a weekday that may describe a date. Put a semicolon between them.", {})
            items.append(period)
        week = {day for each in between for day in self._week(each, text)}
        return [_NAMES[day - 1] for day in sorted(week)] + items

    def _week(self, piece: str, text: str) -> Week:
        """Return the days of the week in what stands between dates."""
        piece = re.sub(r"[&+]|\band\b", ",", re.sub(r"\bevery (?!day)", "", piece)).strip(" ,.")
        if re.search(r"\d", piece):
            raise BadCell(text, f"has figures that are not a date with its year. {_ADVICE}")
        words = re.findall(r"[a-z]+", piece)
        sound = re.fullmatch(r"[a-z]([a-z ,./–-]*[a-z])?", piece) and not any(map(dates.month_named, words))
        if (week := attempt(self._weekdays.read, piece) if sound else None) is None and piece:
            raise BadCell(text, f"is not days off. {_ADVICE}")
        return week or frozenset()

    def _date(self, text: str) -> datetime.date:
        return dates.day(text, self._order).near(datetime.date.min)
