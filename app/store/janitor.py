"""Requeues jobs whose lease or ticket was lost in a crash. Any number of janitors may sweep one store."""

from app.base import logs
from app.store.attempts import Attempt
from app.store.connection import PREFIX, Store, job_key
from app.store.tickets import EXPRESS, MAIN, Tickets

_SIGHTINGS = 4
"""How many sweeps in a row must see a fault before it is repaired.

A single sweep may miss a ticket that is on its way to a worker, or see live workers' leases as overdue just after the
store comes back.
"""


class Janitor:
    """Remembers the faults that it has seen, and repairs those that persist."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._main, self._express = Tickets(store.redis, MAIN), Tickets(store.redis, EXPRESS)
        self._sightings: dict[tuple[str, str], int] = {}

    def sweep(self) -> bool:
        """Purge what has expired, and repair lasting faults. Return whether a job is waiting in the express queue."""
        store, earlier, self._sightings = self._store, self._sightings, {}
        store.run("purge")
        queued = {job_id.decode() for job_id in store.redis.zrange(f"{PREFIX}queued", 0, -1)}
        faults = [("lease", job_id.decode()) for job_id in store.run("overdue")]
        faults += [("ticket", job_id) for job_id in queued - self._main.waiting()]
        for fault, job_id in faults:
            if (sightings := earlier.get((fault, job_id), 0) + 1) < _SIGHTINGS:
                self._sightings[fault, job_id] = sightings
            elif fault == "ticket":
                self._issue(self._main, job_id)
            elif status := Attempt(store, job_id, "").release(strike=True):
                logs.event("lease ran out", job_id=job_id, status=status)
                self._express.withdraw(job_id)
                self._issue(self._main, job_id)
        if not self._express.waiting() and (stuck := store.run("stuck", store.settings.short_job_seconds / 4)):
            self._issue(self._express, stuck.decode())
        return bool(self._express.waiting())

    def _issue(self, tickets: Tickets, job_id: str) -> None:
        status, time_limit = self._store.redis.hmget(job_key(job_id), ("status", "time_limit"))
        tickets.withdraw(job_id)
        if status == b"queued":
            tickets.issue(job_id, float(time_limit), first=True)
