"""Solves the real airport day on a service that has just started."""

from typing import Any

from app import examples
from app.base.problems import Problem
from watchbill.cli.summary import figures
from watchbill.client import Client


def demonstrate(url: str, api_key: str | None) -> None:
    try:
        with Client(url, api_key) as client:
            request = examples.request(examples.REAL_LANES) | {"options": {"compare": True}}
            job: Any = client.wait(client.submit(request)["id"])
            lines = client.simulate(job["id"], surge=0.1)["resources"]
    except Problem as problem:
        print(f"The demonstration failed: {problem}", flush=True)
        return
    windows = job["result"]["strategy"]["windows"]
    categories = [category for window in windows for category in window["categories"]]
    flights, people = len({each["target"] for each in categories}), sum(each["arrivals"] for each in categories)
    wait = max(line["wait_minutes"]["p95"] or 0 for line in lines)
    summary = [
        *figures(job["result"]),
        ("Waits", f"with 10% more people, the slowest check's 95th percentile for the day is {wait:.1f} minutes"),
        ("Report", f"{url}/v1/jobs/{job['id']}/report"),
        ("Console", f"{url}/console"),
        ("Swagger UI", f"{url}/docs"),
    ]
    print(
        f"\nNewark, 27 November 2013: {flights} flights, {people:,} passengers, {len(windows)} hours.",
        "The timetable is real; the checkpoint, its rules and the losses are invented.",
        *(f"  {name:<15}{text}" for name, text in summary),
        "Still serving. Ctrl-C stops it.\n",
        sep="\n",
        flush=True,
    )
