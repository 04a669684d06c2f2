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
_MARGIN = 300
"""Seconds past the time limit for reading, auditing and storing, after which RQ ends the attempt."""


class Tickets:
    """The RQ queue `MAIN` or `EXPRESS`."""

    def __init__(self, redis: Any, lane: str) -> None:
        self.queue = Queue(lane, connection=redis, serializer=JSONSerializer)
        self._suffix = "-express" if lane == EXPRESS else ""

    def issue(self, job_id: str, time_limit: float, *, within: Any = None, first: bool = False) -> None:
        timeout = int(time_limit) + _MARGIN
        ticket = self.queue.create_job(
            _TASK, args=[job_id], job_id=job_id + self._suffix, timeout=timeout, result_ttl=0, failure_ttl=1
        )
        self.queue.enqueue_job(ticket, pipeline=within, at_front=first)

    def withdraw(self, job_id: str) -> None:
        self.queue.remove(job_id + self._suffix)
        with suppress(NoSuchJobError, InvalidJobOperation):  # RQ raises the second if the job vanishes meanwhile.
            Job.fetch(job_id + self._suffix, connection=self.queue.connection, serializer=JSONSerializer).delete()
        # A worker that held the ticket when it was deleted may have written part of it back, which RQ cannot fetch.
        self.queue.connection.delete(Job.key_for(job_id + self._suffix))

    def waiting(self) -> set[str]:
        return {ticket.removesuffix(self._suffix) for ticket in self.queue.get_job_ids()}
