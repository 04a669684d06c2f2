"""RQ's side of a job. A ticket holds only the job's id; the record decides whether there is work to do."""

from contextlib import suppress
from typing import Any

from rq import Queue
from rq.exceptions import InvalidJobOperation, NoSuchJobError
from rq.job import Job
from rq.serializers import JSONSerializer

MAIN = "watchbill"
EXPRESS = "watchbill-express"

_TASK = "workers.task.perform"
"""RQ wants a function's name on every ticket. Workers read only the job's id and the timeout."""
_MARGIN = 300
"""Seconds past the time limit for reading, auditing and storing, after which the worker ends the attempt."""


class Tickets:
    """The RQ queue `MAIN` or `EXPRESS`."""

    def __init__(self, redis: Any, lane: str) -> None:
        self.queue = Queue(lane, connection=redis, serializer=JSONSerializer)
        self._suffix = "-express" if lane == EXPRESS else ""

    def issue(self, job_id: str, time_limit: float, *, within: Any = None, first: bool = False) -> None:
        timeout = int(time_limit) + _MARGIN
        ticket = self.queue.create_job(
            _TASK, args=[job_id], job_id=job_id + self._suffix, timeout=timeout, failure_ttl=1
        )
        self.queue.enqueue_job(ticket, pipeline=within, at_front=first)

    def use_up(self, ticket: Job) -> None:
        """Delete a ticket that a worker has taken. From then on, only the job's record tracks the attempt."""
        with self.queue.connection.pipeline() as transaction:
            transaction.delete(ticket.key)
            transaction.lrem(self.queue.intermediate_queue_key, 0, ticket.id)
            transaction.execute()

    def withdraw(self, job_id: str) -> None:
        self.queue.remove(job_id + self._suffix)
        with suppress(NoSuchJobError, InvalidJobOperation):  # RQ raises the second if the job vanishes meanwhile.
            Job.fetch(job_id + self._suffix, connection=self.queue.connection, serializer=JSONSerializer).delete()
        self.queue.connection.delete(Job.key_for(job_id + self._suffix))  # RQ cannot fetch a ticket that lacks a field.

    def waiting(self) -> set[str]:
        return {ticket.removesuffix(self._suffix) for ticket in self.queue.get_job_ids()}
