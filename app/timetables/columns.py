"""Which heading means what."""

import re
import unicodedata

# In order of preference: a table with both scheduled and actual times is read by the scheduled ones.
_HEADINGS = {
    "date": "fldate flightdate date departuredate depdate",
    "year": "year",
    "month": "month",
    "day": "dayofmonth day",
    "carrier": "opuniquecarrier uniquecarrier reportingairline carrier opcarrier airline",
    "flight": "opcarrierflnum flnum flightnumberreportingairline flightnum flightnumber flightno flight",
    "departure": "crsdeptime scheddeptime scheduleddeparture std departuretime departure departs deptime dep",
    "arrival": "crsarrtime schedarrtime scheduledarrival sta arrivaltime arrival arrives arrtime arr",
    "origin": "origin from originairport departureairport airport",
    "destination": "dest destination to destinationairport arrivalairport",
    "seats": "seats",
    "passengers": "passengers pax",
    "loss": "loss",
}


def plain(heading: str) -> str:
    """Without case, spacing, punctuation or a note in brackets."""
    return re.sub(r"\(.*|[^a-z0-9]", "", unicodedata.normalize("NFKC", heading[:100]).lower())


def recognise(cells: list[str]) -> dict[str, int]:
    """The position of each column that this row would be the heading of."""
    names, found = [plain(cell) for cell in cells], {}
    for meaning, headings in _HEADINGS.items():
        if heading := next((heading for heading in headings.split() if heading in names), None):
            found[meaning] = names.index(heading)
    return found
