"""Counters live in the store, so that every API process reports the whole service."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from app.sites import upkeep
from app.store import presence, sites
from app.store.connection import PREFIX, Store
from app.store.space import StoreSpace

_HISTOGRAMS = {
    "seconds": ("watchbill_solve_seconds", "Time to solve", (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 60, 300, 3600)),
    "gap": ("watchbill_solve_gap", "Proven gap of results", (0, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1)),
}


def counts_of(result: dict[str, Any]) -> dict[str, float]:
    """Return the amounts that one result adds to the counters."""
    counts: dict[str, float] = {}
    for name, (_, _, edges) in _HISTOGRAMS.items():
        bucket = next((edge for edge in edges if result[name] <= edge), "+Inf")
        counts |= {f"{name}:{result['kind']}:{bucket}": 1, f"{name}:{result['kind']}:sum": result[name]}
    return counts


class Metrics(Collector):
    """Reads the counters and gauges for Prometheus."""

    def __init__(self, store: Store, owner: str = "") -> None:
        """Only the sites of `owner` are named."""
        self._store, self._owner = store, owner

    def collect(self) -> Iterator[Metric]:
        yield from self._gauges()
        yield from self._bytes()
        yield from self._sites()
        counters: defaultdict[str, dict[tuple[str, ...], float]] = defaultdict(dict)
        for field, amount in self._store.redis.hgetall(f"{PREFIX}metrics").items():
            name, *labels = field.decode().split(":")
            counters[name][tuple(labels)] = float(amount)
        finished = CounterMetricFamily("watchbill_jobs_finished", "Finished jobs", labels=["kind", "status", "outcome"])
        failures = CounterMetricFamily("watchbill_job_failures", "Failed jobs", labels=["kind", "code"])
        for (kind, status, outcome), amount in sorted(counters["finished"].items()):
            finished.add_metric([kind, status, outcome], amount)
            if status == "failed":
                failures.add_metric([kind, outcome], amount)
        events = CounterMetricFamily("watchbill_events", "What was done with jobs", labels=["kind", "event"])
        for kind_and_event, amount in sorted(counters["events"].items()):
            events.add_metric(kind_and_event, amount)
        yield from (finished, failures, events)
        for name, (title, meaning, edges) in _HISTOGRAMS.items():
            histogram, counts = HistogramMetricFamily(title, meaning, labels=["kind"]), counters[name]
            for kind in sorted({kind for kind, _ in counts}):
                total, buckets = 0.0, []
                for edge in (*map(str, edges), "+Inf"):
                    total += counts.get((kind, edge), 0)
                    buckets.append((edge, total))
                histogram.add_metric([kind], buckets, counts[kind, "sum"])
            yield histogram

    def _gauges(self) -> Iterator[Metric]:
        redis = self._store.redis
        oldest, (seconds, microseconds) = redis.zrange(f"{PREFIX}queued", 0, 0, withscores=True), redis.time()
        age = seconds + (microseconds - oldest[0][1]) / 1e6 if oldest else 0
        yield GaugeMetricFamily("watchbill_queue_depth", "Queued jobs", redis.zcard(f"{PREFIX}queued"))
        yield GaugeMetricFamily("watchbill_queue_age_seconds", "Age of the oldest queued job", age)
        yield GaugeMetricFamily("watchbill_jobs_running", "Running jobs", redis.zcard(f"{PREFIX}running"))
        yield GaugeMetricFamily("watchbill_workers", "Workers alive", presence.workers(self._store))

    def _sites(self) -> Iterator[Metric]:
        """Yield each measure of a site's health: the worst over the whole service, and one for each of the owner's."""
        (now, every), (_, own) = sites.statuses(self._store), sites.statuses(self._store, self._owner)
        yield GaugeMetricFamily("watchbill_sites", "Sites", len(every))
        for name, meaning, worst, measure in (
            ("flights_left_seconds", "Time until a site has no flights loaded", min, upkeep.flights_left),
            ("unplanned_seconds", "Time for which today or tomorrow has had no current plan", max, upkeep.unplanned),
            ("failing", "1 if the last attempt to plan today or tomorrow failed", max, lambda each, _: each["failing"]),
        ):
            by_site = GaugeMetricFamily(f"watchbill_site_{name}", meaning, labels=["site"])
            for status in own:
                by_site.add_metric([status["site"]], measure(status, now))
            yield by_site
            if every:
                figure = worst(measure(status, now) for status in every)
                yield GaugeMetricFamily(f"watchbill_worst_site_{name}", f"{meaning}, at the worst of all sites", figure)

    def _bytes(self) -> Iterator[Metric]:
        """Yield the gauges of size whose values are known. No owner is named, since every owner may read them."""
        redis = self._store.redis
        room, largest = (
            StoreSpace.of(redis, self._store.settings),
            max(map(int, redis.hvals(f"{PREFIX}usage")), default=0),
        )
        for name, meaning, amount in (
            ("store_memory", "Memory that the store uses", room.used),
            ("store_memory_limit", "Memory that the store may use", room.most),
            ("store_disk_free", "Free space on the embedded store's disk", room.disk_free),
            ("largest_owner", "What the owner with most has stored", largest),
            ("owner_quota", "What one owner may store", room.quota),
        ):
            if amount is not None:
                yield GaugeMetricFamily(f"watchbill_{name}_bytes", meaning, amount)
