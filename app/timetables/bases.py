"""The option `marshals`: how many marshals each airport has."""

import re

from app.base import Json
from app.games.faults import unknown
from app.plans.arrivals import apportion
from app.timetables.connections import Connections
from app.timetables.faults import refuse


def read_bases(text: str, connections: Connections, aliases: dict[str, str]) -> dict[str, Json]:
    """Return each base's `id` and `count`, by airport. One that is listed in `text` is called as it is there."""
    airports = connections.airports
    if re.fullmatch(r"\s*\d{1,9}\s*", text):
        shares = [connections.beginnings(base) for base in airports]
        counts = zip(airports, apportion(int(text), shares if any(shares) else [1] * len(airports)), strict=True)
        return {base: {"id": base, "count": count} for base, count in counts if count}
    bases: dict[str, Json] = {}
    for entry in text.split(","):
        name, _, count = (part.strip().upper() for part in entry.partition("="))
        if not re.fullmatch(r"\d{1,9}", count):
            refuse(f"`marshals` should be a number, or a list like MCI=3,DAL=5; {entry[:40]!r} is neither.")
        if (base := name if name in airports else aliases.get(name)) is None:
            refuse(f"`marshals`: {unknown('airport', name, airports)}")
        if base in bases:
            refuse(f"`marshals`: {base} is given twice.")
        bases[base] = {"id": name, "count": int(count)}
    return bases
