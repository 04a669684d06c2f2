"""Airports as tables name them. `Ayton (AAA)` is `AAA`, and answers to either part."""

import re
import unicodedata
from functools import lru_cache

_CODED = (
    re.compile(r"(?P<name>.*?)\s*[(\[](?P<code>[A-Z]{3})(?:\s?[/,]\s?(?P<icao>[A-Z0-9]{4}))?[)\]](?s:.*)"),
    re.compile(r"(?P<name>.*?)\s*[(\[](?P<icao>[A-Z]{4})\s?[/,]\s?(?P<code>[A-Z]{3})[)\]]"),
    re.compile(r"(?P<name>.*[a-z].*?)\s*[(\[](?P<code>[A-Z]{4})[)\]]"),
    re.compile(r"(?P<code>[A-Z]{3})\s*(?:[-–:/]\s|\()\s*(?P<name>.*[a-z][^)]*)\)?"),
    re.compile(r"(?P<name>.*[a-z].*?)[\s/–-]+(?P<code>[A-Z]{3})"),
    re.compile(r"(?P<code>[A-Za-z]{3,4})[.,;*]+"),
)


@lru_cache(20_000)
def names(text: str) -> tuple[str, ...]:
    """Return every name of the airport in this cell, in capitals. The first is its name in a game."""
    text = unicodedata.normalize("NFKC", text[:200]).strip()
    parts = next((found.groupdict() for form in _CODED if (found := form.fullmatch(text))), {})
    return tuple(name.upper() for name in (parts.get("code"), text, parts.get("icao"), parts.get("name")) if name)


def style(text: str) -> str:
    """Flights connect only if both their ends are named in one style."""
    called = next(iter(names(text)), "")
    if called.isdigit():
        return "number"
    return {3: "iata", 4: "icao"}.get(len(called), "name") if called.isalnum() and called in text else "name"
