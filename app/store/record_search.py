"""Which part of a site's record to read. An event's score is a thousand times its instant, or just over."""

from dataclasses import dataclass

_HIGHEST_SCORE = 2**53


@dataclass(frozen=True, kw_only=True)
class Search:
    """One page of the events from the instant `start` until `end`. By default it is all of them, oldest first."""

    start: int | None = None
    end: int | None = None
    newest_first: bool = False
    cursor: int | None = None
    """The score of the last event on the page before."""
    limit: int | None = None

    @property
    def span(self) -> range:
        """The scores that all pages cover together."""
        return range((self.start or 0) * 1000, _HIGHEST_SCORE if self.end is None else self.end * 1000)

    @property
    def rest(self) -> range:
        """The scores that earlier pages have not covered."""
        if not self.cursor:
            return self.span
        if self.newest_first:
            return range(self.span.start, min(self.span.stop, self.cursor))
        return range(max(self.span.start, self.cursor + 1), self.span.stop)

    def following(self, scores: list[int]) -> int | None:
        """Return the next page's cursor, given the scores from this page's first on. The last page has none."""
        return scores[self.limit - 1] if self.limit and len(scores) > self.limit else None
