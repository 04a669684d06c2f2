"""Warnings as data. Each has a stable code, a text for people, and the fields that a program would need from it."""

import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Literal

import orjson
from pydantic import BaseModel, ConfigDict, Field

from app.base import Json

# Stored requests and certificates hold these codes, so none may be removed.
CODES = {
    "probabilities_rescaled": "Probabilities missed a sum of 1 by rounding, and were rescaled.",
    "unused_attacker_types": "The attacker types in `ids` have no target.",
    "empty_risk_levels": "Nobody arrives in the risk levels in `ids`.",
    "uncoverable_targets": "Nothing can cover the targets in `ids`. They still count in the value.",
    "waiting_at_closed": "People may be sent to wait at the resources in `ids` while those have no capacity.",
    "unscreened_teams": "The teams in `ids` catch nothing, so the people who are sent to them are not screened.",
    "headroom_takes_all": "Headroom leaves the resources in `ids` no planned capacity in some window.",
    "headroom_reduced": "The windows in `ids` keep less headroom than was asked for. The resource `name` keeps least.",
    "unordered_payoffs": "On the targets in `ids`, cover is worse for the defender or better for the attacker.",
    "coverage_rounded": "The evaluated coverage can be reached only within the rounding of its numbers.",
    "search_ended_early": "A numerical failure ended the search. The value and the bound still hold.",
    "prices_unknown": "The search stopped before it had prices, so every `price` is 0.",
    "no_pool": "No pool could be made, so part of a draw tells much about the rest.",
    "favourable_ties": "The value assumes that the attacker breaks ties in the defender's favour.",
    "gap_near_ties": "The attacker's payoffs differ too much in size to tell his attacks apart, so the bound is weak.",
    "gap_tie_margin": "The gap stays open by the cost of making the attacker's choice strict.",
    "gap_fixed_queues": "The gap may stay open because every draw leaves the same queues.",
    "gap_large_payoffs": "The gap stays open because some payoffs or costs are far larger than the value.",
    "gap_precision": "The gap stays open because the solver's precision ran out.",
    "gap_coverable": "The gap is open for the targets that can be covered.",
    "no_comparisons": "This kind of game has no comparisons.",
    "comparison_left_out": "The comparison `name` was cancelled, or was not found in time.",
    "comparison_unproven": "The figure of the comparison `name` is an upper bound.",
    "no_sensitivity": "The game has no payoffs, or its sensitivity was cancelled or was not found in time.",
    "roster_kept": "`count` tours of the named deployment `name` are fixed in this revision.",
    "tours_removed": "The kept roster's tours in `ids` are no longer in the game.",
    "tours_forced_out": "The changes force the tours in `ids` out of the kept roster.",
    "forced_out_unproven": "It was not proven in time that the fewest possible tours were forced out.",
    "units_away": "The units of the removed tours in `ids` are away from base, and get no other tour.",
    "units_assumed_back": "The removed tours in `ids` had begun, and their units are assumed to be free.",
    "floors_lifted_begun": "The `min_coverage` of the targets in `ids` is lifted, since their tours have begun.",
    "floors_lifted_missed": "The `min_coverage` of the targets in `ids` is lifted, since no free unit can meet it.",
    "same_time_at_all_bases": "`now` was applied to every base, whatever its time zone.",
    "outdated_bound": "An earlier release stored this result, and its bound could be false.",
    "outdated_ties": "An earlier release stored this result, and its value assumes favourable ties.",
    "queues_unproven": "It was not proven in time that the day's queues are as short as can be.",
    "queue_unused": "A site does not use its checkpoint's `queue`.",
    "no_marks": "None of a site's risk levels is for a boarding pass with no selectee mark.",
    "site_note": "One of the site's `notes`.",
    "open_ended_change": "The change whose id is `name` has no end.",
    "next_day_missing": "The next day, `name`, has no flights loaded, so the evening lacks its first people.",
    "few_flights": "The last loaded date, `name`, has only `count` flights, and the day before has `total`.",
    "past_dates": "An upload's flights of dates that have passed were not loaded.",
    "day_repeated": "One day's flights were put on `count` dates. `name` is the date that they were read for.",
    "repeated_numbers": "The flights in `ids` share a number and a date with an earlier departure.",
    "still_cancelled": "The flight `name` was changed, and is still cancelled.",
    "already_left": "The flight `name` was added, cancelled or required after it had left.",
    "date_not_loaded": "The flight `name` now leaves on a date that has no flights loaded.",
    "overrules_shifts": "The change whose id is `name` has no end, and gives the resources in `ids` more than a shift.",
    "fewer_flights": "An upload left the date `name` with `count` of its `total` remaining flights.",
    "night_flights": "An upload's few flights on the date `name` were put beside that date's own.",
    "no_marshals": "A marshal site has no marshals.",
    "bases_without_flights": "No flight leaves the bases in `ids`.",
    "unreachable_flights": "No tour from any base holds the flights in `ids`, so the day's value omits them.",
    "nobody_free": "Everyone who could reach the flights in `ids` is resting or away. They count in the day's value.",
    "bare_flights": "The required flights in `ids` have no marshal.",
    "stranded_marshals": "The marshals in `ids` are away from their bases, and are absent or have no way home.",
    "overtime": "The marshals in `ids` get home only after the limit on duty.",
    "marshals_moved": "New flights, marshals or rules altered the issued duties of the marshals in `ids`.",
    "not_stranded": "The marshal `name` is said to be back, but was not stranded.",
    "invented_checkpoint": "The whole checkpoint is invented.",
    "invented_rates": "The checkpoint still has some of the invented detection rates or risk levels.",
    "invented_capacities": "`count` of `total` resources still have their invented capacity.",
    "invented_losses": "The loss of `count` of `total` flights is invented.",
    "invented_seats": "`count` flights have no seat count, and were given `default_seats`.",
    "invented_marshals": "The number of marshals, `count`, is invented.",
    "left_out_not_flights": "The `rows` are totals, notes or repeated headings.",
    "left_out_not_marshals": "The `rows` of a table of marshals are totals or repeated headings.",
    "no_return_flights": "No flight of the table lands at an airport that flights leave, so there is no tour.",
    "left_out_unreadable": "The `rows` have a cell that cannot be read.",
    "left_out_filtered": "The `rows` do not match `where`.",
    "left_out_other_terminal": "The `rows` are flights from another terminal.",
    "left_out_other_airport": "The `rows` are flights from another airport.",
    "left_out_other_day": "The `rows` are flights of another day.",
    "left_out_arrivals": "The `rows` are arrivals.",
    "left_out_cancelled": "The `rows` are cancelled flights.",
    "left_out_cargo": "The `rows` are flights that no passengers board.",
    "left_out_repeats": "The `rows` are listed again further down.",
    "left_out_codeshares": "The `rows` are codeshares of another row's aircraft.",
    "encoding_guessed": "The file is not UTF-8, and was read in the encoding `name`.",
    "file_cut_short": "The SSIM file has no trailer record.",
    "column_filled_down": "Empty cells in the `column` were given the value above them.",
    "airport_assumed": "The rows were assumed to be flights from the airport `name`.",
    "date_assumed": "The table lacks all or part of the date, which was taken from `date`.",
    "times_converted": "Times were converted to the time zone `name`.",
    "timezone_unused": "`timezone` was given, but the times in the `column` were read as local.",
    "actual_times_used": "Actual times stand in for scheduled ones, in the whole `column` or in the `rows`.",
    "next_day_legs": "The flights in `ids` leave after the day, and are in the game because its tours use them.",
    "connections_only": "The later flights in `ids` have a loss of 0, since a later day's tours can cover them.",
    "one_clock_assumed": "The airports' zones could not be told, so every time has the offset of the zone `name`.",
    "zone_assumed": "The airports in `ids` have no known time zone, and were given the zone `name`.",
    "flights_without_tours": "`count` of `total` flights are in no tour.",
}
_OLD_DOUBTS = (
    "column_unread",
    "destination_assumed",
    "monday_first",
    "times_in_utc",
    "dates_in_utc",
    "offsets_ignored",
    "past_midnight",
    "possibly_cancelled",
    "possible_codeshares",
    "duplicate_flights",
    "unnumbered_flights",
    "tours_sampled",
)
CODES |= dict.fromkeys(
    _OLD_DOUBTS, "An earlier release had this doubt about a flight table. The text says what it was."
)
RETIRED = (*_OLD_DOUBTS, "invented_marshals")
"""Codes that only earlier releases gave."""
LONGEST_TEXT = 4000
_MOST_LISTED, _LONGEST_NAME = 20, 512

if TYPE_CHECKING:
    _Code = str
else:
    _Code = Literal[*CODES]
_Name = Annotated[str, Field(max_length=_LONGEST_NAME)]
_Number = Annotated[int, Field(ge=0, le=10**9)]
_MEANINGS = "\n".join(f"- `{code}`: {meaning}" for code, meaning in CODES.items())


class Notice(BaseModel):
    """A warning as data. It has only the fields that go with its code."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)

    code: _Code = Field(description=f"Stable: branch on this. Later releases may add codes.\n\n{_MEANINGS}")
    text: str = Field(max_length=LONGEST_TEXT, description="The warning, for people. Its wording may change.")
    count: _Number | None = Field(None, description="How many. With `ids` or `rows`, the length of the whole list.")
    total: _Number | None = Field(None, description="The number that `count` is a part of.")
    ids: list[_Name] | None = Field(None, max_length=_MOST_LISTED, description="The first 20 ids, or names of flights.")
    digest: _Name | None = Field(None, description="If `ids` is cut short: a hash by which to compare whole lists.")
    rows: list[_Number] | None = Field(None, max_length=_MOST_LISTED, description="The first 20 rows, counted from 1.")
    name: _Name | None = Field(None, description="The one thing that it is about, as its code describes.")
    column: _Name | None = Field(None, description="The heading of a column of the flight table.")


def notice(code: str, text: str, *, ids: Sequence[str] = (), rows: Sequence[int] = (), **fields: str | int) -> Notice:
    """Return a notice, with long texts and lists cut short. Raises `ValidationError` for an unknown code or field."""
    given: Json = {name: value[:_LONGEST_NAME] if isinstance(value, str) else value for name, value in fields.items()}
    for name, items in (("ids", ids), ("rows", rows)):
        given |= {"count": len(items), name: list(items[:_MOST_LISTED])} if items else {}
    if len(ids) > _MOST_LISTED:
        given["digest"] = hashlib.sha256(orjson.dumps(sorted(ids))).hexdigest()[:16]
    return Notice(code=code, text=text[:LONGEST_TEXT], **given)


def with_notices(answer: Json, notices: Sequence[Notice], *, texts: str = "warnings") -> Json:
    """Return `answer` with these added to its `notices`, and their texts to the list that `texts` names."""
    return answer | {
        texts: [*answer.get(texts, ()), *(each.text for each in notices)],
        "notices": [*answer.get("notices", ()), *(each.model_dump(exclude_none=True) for each in notices)],
    }
