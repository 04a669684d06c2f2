"""From the body of a revision to a request that is ready to queue."""

from dataclasses import dataclass, replace

import orjson

from app.base import Json
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.faults import Faults, refuse, unknown
from app.games.references import References
from app.intake.decoding import check_nesting, parse
from app.intake.requests import Submission, digest_of, read_options, read_submission
from app.intake.shapes import shaped
from app.kinds import KINDS
from app.messages.requests import Options
from app.plans.revisions.kept import Kept
from app.plans.revisions.reviser import Before, Named

_ANY_SIZE = 2**31


@dataclass(frozen=True, kw_only=True)
class Revised:
    """The stored job that the changes are made to."""

    id: str
    kind: str
    what_if: bool
    request: bytes
    result: bytes
    kept: bytes | None
    named: Named | None
    """The roster to keep, if there is one."""
    names: list[str]
    """The names that have been drawn, for a suggestion when `keep` is not one of them."""


@dataclass(frozen=True)
class ParsedChanges:
    """The body of a revision, parsed but not yet checked against the game."""

    sent: Json
    faults: Faults
    """The faults that parsing found. They are reported together with later ones."""
    digest: str
    """A hash of the job's id and the changes, which is compared when an idempotency key is reused."""

    @property
    def keep(self) -> str | None:
        return name if isinstance(name := self.sent.get("keep"), str) else None


def parse_changes(job_id: str, body: bytes, limits: Limits) -> ParsedChanges:
    """Parse the body of a revision of this job. Raises `invalid_request` if it is not a JSON object."""
    sent = parse(body, limits, faults := Faults())
    check_nesting(sent, limits)
    if not isinstance(sent, dict):
        refuse((), "The body should be an object that holds the changes.")
    try:
        return ParsedChanges(sent, faults, digest_of([job_id, sent]))
    except orjson.JSONEncodeError:  # A huge number or half a surrogate pair, which is later refused with its pointer.
        return ParsedChanges(sent, faults, "")


def read_revision(job: Revised, parsed: ParsedChanges, limits: Limits) -> Submission:
    """Return the job's request with the changes made. Raises `invalid_request` with every fault in them."""
    sent, faults, reviser, request = parsed.sent, parsed.faults, KINDS[job.kind].reviser, orjson.loads(job.request)
    kept = Kept.read(job.kept) if job.kept else None
    before = Before(game=request["game"], result=lambda: orjson.loads(job.result), kept=kept, named=job.named)
    _check_fields(job, sent, faults)
    reviser.check(before, References(sent, faults, root=()))
    changes = shaped(reviser.changes, sent, (), faults)
    inherited = {name: value for name, value in request.get("options", {}).items() if name != "seed"}
    options = inherited | (sent["options"] if isinstance(sent.get("options"), dict) else {})
    valid_options = read_options(options, job.kind, limits, faults)
    faults.raise_any()
    assert changes is not None
    what_if = changes.what_if or job.what_if
    after = reviser.apply(before, changes, faults)
    faults.raise_any()
    if not after.changed and not (what_if and valid_options != Options.model_validate(inherited)):
        refuse(
            (),
            "This changes nothing in the game. A revision must change it, so that it cannot be used to draw again. "
            "Other `options` alone can be tried with `what_if`.",
        )
    return replace(
        _submission(request | {"game": after.game, "options": options}, limits),
        digest=parsed.digest,
        revises=job.id,
        what_if=what_if,
        kept=orjson.dumps(after.kept) if after.kept else None,
    )


def _check_fields(job: Revised, sent: Json, faults: Faults) -> None:
    own = KINDS[job.kind].reviser.changes.model_fields
    for name in sent:
        if name not in own and any(name in kind.reviser.changes.model_fields for kind in KINDS.values()):
            faults.add((name,), f"This does not apply to a game of kind {job.kind!r}, which takes: {', '.join(own)}.")
    if isinstance(sent.get("keep"), str) and job.named is None:
        faults.add(("keep",), unknown("named deployment", sent["keep"], job.names))


def _submission(request: Json, limits: Limits) -> Submission:
    """Validate the revised request. The caller did not send it, so it has no byte limit and no `/game` pointers."""
    try:
        return read_submission(
            orjson.dumps(request), limits.model_copy(update={"max_body_bytes": _ANY_SIZE}), keyed=False
        )
    except Problem as problem:
        if in_game := [error for error in problem.errors if error["pointer"].startswith("/game")]:
            refuse((), f"The revised game would be invalid at {in_game[0]['pointer']}: {in_game[0]['detail']}")
        raise
