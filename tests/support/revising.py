"""Revisions with no service: the API's step, and then the worker's."""

from dataclasses import dataclass, field

import orjson
import pytest

from app.base.problems import Problem
from app.base.settings import Limits
from app.intake.requests import read_request
from app.intake.revisions import Revised, parse_changes, read_revision
from app.plans.revisions.kept import Kept
from app.plans.revisions.reviser import Named
from workers.keeping import with_kept


@dataclass
class Plan:
    request: dict
    result: dict | None = None
    kept: bytes | None = None
    notices: list = field(default_factory=list)
    names: dict = field(default_factory=dict)

    @property
    def game(self):
        return self.request["game"]

    @property
    def warnings(self):
        return [each.text for each in self.notices]

    def drew(self, name, assignments):
        self.names[name] = Named({"assignments": assignments}, orjson.dumps(self.request))
        return self

    def revised(self, **changes):
        job = Revised(
            id="0",
            kind=self.game["kind"],
            what_if=False,
            request=orjson.dumps(self.request),
            result=orjson.dumps(self.result),
            kept=self.kept,
            named=self.names.get(changes.get("keep")),
            names=list(self.names),
        )
        submission = read_revision(job, parse_changes(job.id, orjson.dumps(changes), Limits()), Limits())
        request, notices = submission.request, []
        if submission.kept:
            request, notices = with_kept(request, read_request(request, Limits()).game, Kept.read(submission.kept))
            read_request(request, Limits())
        return Plan(orjson.loads(request), None, submission.kept, notices, self.names)

    def faults(self, **changes):
        with pytest.raises(Problem, match="invalid_request") as raised:
            self.revised(**changes)
        return {error["pointer"]: error["detail"] for error in raised.value.errors}


def plan(game, result=None, **options):
    return Plan({"game": game, "options": options}, result)
