"""One column of a table: its heading, and what some of its cells show."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from app.timetables.columns.words import Heading, understand
from app.timetables.values import airports, dates
from app.timetables.values.cells import DESIGNATED, BadCell, missing, tidy, whole
from app.timetables.values.clocks import Moment, Notation

_CELLS_CHECKED = 60


@dataclass(frozen=True)
class Column:
    """It holds no rows."""

    position: int
    heading: Heading
    sample: tuple[str, ...] = ()
    """Distinct cells, none of them empty."""
    said_utc: bool = False
    """Whether its heading, the table's title or the user says that its times are in UTC."""
    chosen: bool = False
    """By the user."""

    @classmethod
    def of(cls, position: int, text: str, below: list[list[str]], *, utc: bool) -> "Column":
        """`utc` is whether the table's title says that its times are."""
        heading, distinct = understand(text), dict.fromkeys(row[position] for row in below if position < len(row))
        cells = [cell for cell in map(tidy, distinct) if not missing(cell) and cell != text]
        sample = tuple(cells[:: max(len(cells) // _CELLS_CHECKED, 1)])
        return cls(position, heading, sample, "utc" in heading.senses or (utc and "local" not in heading.senses))

    @property
    def senses(self) -> frozenset[str]:
        return self.heading.senses

    @property
    def title(self) -> str:
        """For a message."""
        return self.heading.text[:80]

    @property
    def planned(self) -> bool:
        return bool(self.senses & {"scheduled", "foreseen"})

    @property
    def names_no_end(self) -> bool:
        """Whether it is headed like `Airport`, which may be either end of a flight."""
        return not self.chosen and self.senses.isdisjoint({"origin", "departure", "start", "destination", "arrival"})

    @property
    def in_utc(self) -> bool:
        return self.said_utc or ({each.offset for each in self._moments} == {0} and "local" not in self.senses)

    @property
    def stamped(self) -> bool:
        """Whether its times come with dates."""
        return any(each.date for each in self._moments)

    @property
    def holds_dates(self) -> bool:
        """Figures alone may be anything."""
        some = [cell for cell in self.sample[:5] if len(cell) > 4 and not whole(cell).isdecimal()]
        return bool(some) and all(map(dates.is_date, some))

    @property
    def designated(self) -> bool:
        """Whether it holds flight numbers with their carriers."""
        return 2 * sum(bool(DESIGNATED.match(text)) for text in self.sample) > len(self.sample)

    @property
    def airport_style(self) -> str:
        styles = list(map(airports.style, self.sample))
        return max(styles, key=styles.count, default="")

    @cached_property
    def _moments(self) -> list[Moment]:
        notation, found = Notation.of(self.sample), []
        for text in self.sample:
            with suppress(BadCell):
                found.append(notation.read(text))
        return found


Columns = dict[str, list[Column]]
"""By meaning, the best first. Beside the `MEANINGS` there are `actual`, `ticks` (Monday to Sunday), `unread`, and
`departure am/pm` and `arrival am/pm`."""
