"""The bodies that Swagger UI offers for the routes of sites. All are invented, and they go together."""

from app import examples
from app.base import Json

_DAY = "2027-03-12"


def _named(**bodies: tuple[str, object]) -> Json:
    return {name: {"summary": summary, "value": value} for name, (summary, value) in bodies.items()}


def _leg(flight: str, origin: str, destination: str, departure: str, arrival: str) -> Json:
    times = {"departure": f"{_DAY}T{departure}", "arrival": f"{_DAY}T{arrival}"}
    return {"flight": flight, "origin": origin, "destination": destination, **times, "loss": 5}


SETTINGS = _named(
    checkpoint=("A small checkpoint. All numbers are invented", examples.site("small")),
    marshals=("A marshal service with two bases. Its people are invented", examples.site("marshals")),
)
FLIGHT_TABLES = _named(
    checkpoint=("A checkpoint's week", examples.EVERY_WEEK),
    marshals=("A marshal service's week", examples.table("routes")),
)
FLIGHTS = _named(
    checkpoint=("A checkpoint's day", {"flights": [{"flight": "XA101", "departure": f"{_DAY}T06:15", "seats": 180}]}),
    marshals=(
        "A marshal service's day",
        {"flights": [_leg("XA1", "DAL", "HOU", "07:00", "08:05"), _leg("XA2", "HOU", "DAL", "09:00", "10:05")]},
    ),
)
MARSHALS = _named(
    marshals=(
        "Two marshals",
        {"marshals": [{"id": "M01", "base": "DAL"}, {"id": "M02", "base": "HOU", "days_off": ["Sat, Sun"]}]},
    )
)
CHANGES = _named(
    checkpoint_down=("Checkpoint: a machine is down until further notice", {"capacity": {"scanner": 0}}),
    checkpoint_late=("Checkpoint: a flight is late", {"flight": "XA101", "date": _DAY, "departure": f"{_DAY}T08:45"}),
    checkpoint_what_if=("Checkpoint: what 50% more people would cost", {"arrivals_factor": 1.5, "what_if": True}),
    marshals_sick=("Marshals: one is sick until further notice", {"marshal": "M01", "absent": True}),
    marshals_back=("Marshals: one who was stranded is back", {"marshal": "M01", "at_base": f"{_DAY}T22:00"}),
    marshals_late=("Marshals: a flight is late", {"flight": "XA1", "date": _DAY, "departure": f"{_DAY}T07:45"}),
    marshals_required=("Marshals: a flight must have one", {"flight": "XA1", "date": _DAY, "min_coverage": 1}),
    marshals_cancelled=("Marshals: a flight is cancelled", {"flight": "XA2", "date": _DAY, "cancelled": True}),
    marshals_added=("Marshals: a flight is added", _leg("XA90", "HOU", "DAL", "11:00", "12:05")),
)
