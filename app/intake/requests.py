"""Reads a request to solve a game, or to use a solved one."""

import hashlib
from dataclasses import dataclass
from typing import Any

import orjson

from app.base import Json
from app.base.notices import with_notices
from app.base.problems import Problem
from app.base.settings import Limits
from app.games.base import BaseGame, Input
from app.games.faults import Faults, refuse, unknown
from app.games.references import References
from app.intake.decoding import check_nesting, parse
from app.intake.shapes import ModelT, shaped
from app.intake.sizes import check_draw_size, check_result_shuffling, result_too_large
from app.kinds import KINDS
from app.messages.requests import About, EvaluationRequest, JobRequest, Options, Validation
from app.plans.draw.shuffle import MERGED
from app.plans.evaluation.reach import SECONDS, Solvers


@dataclass(frozen=True, kw_only=True)
class Submission:
    """A valid request, in the form in which it is stored."""

    kind: str
    request: bytes
    digest: str
    """A hash that is equal for requests that differ only in layout, encoding or the order of keys."""
    time_limit: float
    about: bytes | None = None
    revises: str | None = None
    what_if: bool = False
    kept: bytes | None = None
    """The stored `Kept`, for a revision that keeps a roster."""


def read_request(body: bytes, limits: Limits) -> JobRequest:
    """Validate the body of a job request. Raises `invalid_request` with every fault, or `too_large`."""
    return _read(body, limits)[0]


def read_submission(body: bytes, limits: Limits, *, keyed: bool = True) -> Submission:
    """Validate a job request and return it as it is stored. Raises `invalid_request` or `too_large`.

    The digest is computed only if `keyed` is set, since only requests with an Idempotency-Key are ever compared.
    """
    request, sent = _read_to_store(body, limits)
    about = request.about and request.about.model_dump(exclude_none=True)
    meaning = [sent["game"], request.options.model_dump(exclude_defaults=True), *filter(None, [about])]
    return Submission(
        kind=request.game.kind,
        request=orjson.dumps(sent),
        digest=digest_of(meaning) if keyed else "",
        time_limit=request.options.time_limit,
        about=orjson.dumps(about) if about else None,
    )


def digest_of(value: Any) -> str:
    """Return a digest of a JSON value that does not depend on the order of its keys."""
    return hashlib.sha256(orjson.dumps(value, option=orjson.OPT_SORT_KEYS)).hexdigest()


def describe(body: bytes, limits: Limits) -> Validation:
    """Return a request's sizes and warnings. Raises `invalid_request` or `too_large`, as submitting it would."""
    request, _ = _read_to_store(body, limits)
    game = request.game
    found = {"kind": game.kind, "algorithm": request.options.algorithm, "sizes": game.sizes()}
    return Validation(**with_notices(found, game.notices()))


def read_body_as(model: type[ModelT], body: bytes, limits: Limits) -> ModelT:
    """Validate a body that holds no game. An empty body takes every default. Raises `invalid_request`."""
    faults = Faults()
    request = shaped(model, parse(body or b"{}", limits, faults), (), faults)
    faults.raise_any()
    assert request is not None
    return request


def evaluate(body: bytes, limits: Limits, *, may_solve: bool = True, plan: bytes | None = None) -> bytes:
    """Evaluate the strategy in an `EvaluationRequest`, and return the `Evaluation` as JSON.

    Raises `invalid_request` or `too_large`, and `NeedsSolver` if a search is needed but `may_solve` is false. `plan` is
    the stored plan of the job that such an exception named.
    """
    faults = Faults()
    if not isinstance(sent := parse(body, limits, faults), dict):
        refuse((), 'The body should be an object: {"game": {...}, "strategy": {...}}.')
    kind, game = _game(sent, EvaluationRequest, faults)
    practice, scorer = None, KINDS[kind].scorer if kind else None
    if kind and scorer is None:
        others = ", ".join(name for name, each in KINDS.items() if each.scorer)
        faults.add(("game", "kind"), f"No strategy of this kind of game can be scored. These kinds can: {others}.")
    elif "strategy" not in sent:
        faults.add(("strategy",), "This field is required.")
    elif scorer:
        practice = shaped(scorer.practice, sent["strategy"], ("strategy",), faults)
    faults.raise_any()
    assert game is not None
    assert scorer is not None
    _check_size(game, limits)
    Faults(game.faults()).raise_any()
    found = scorer.score(game, practice, Solvers(may_solve, min(SECONDS, limits.max_time_limit), plan))
    return orjson.dumps(with_notices(found, game.notices()))


def read_options(given: Any, kind: str | None, limits: Limits, faults: Faults) -> Options | None:
    """Validate the options for a kind of game, and add their faults to `faults`. Return None if misshapen."""
    options = shaped(Options, given, ("options",), faults)
    if kind and isinstance(given, dict):
        # Faults in some options must not hide those in the rest.
        sound = {
            name: value
            for name, value in given.items()
            if name in Options.model_fields and not faults.at(("options", name))
        }
        _check_options(Options.model_construct(**sound), kind, limits, faults)
    return options


def _read_to_store(body: bytes, limits: Limits) -> tuple[JobRequest, Json]:
    request, sent = _read(body, limits)
    count = request.options.deployments
    if count > 1 and (size := count * request.game.deployment_bytes()) > limits.max_result_bytes:
        raise result_too_large(size, limits.max_result_bytes)
    return request, sent


def _read(body: bytes, limits: Limits) -> tuple[JobRequest, Json]:
    faults = Faults()
    sent = parse(body, limits, faults)
    try:
        request = _request(sent, limits, faults)
    except Problem:
        check_nesting(sent, limits)
        raise
    return request, sent


def _request(sent: Any, limits: Limits, faults: Faults) -> JobRequest:
    if not isinstance(sent, dict):
        refuse((), 'The body should be an object: {"game": {...}, "options": {...}}.')
    if "game" not in sent and "kind" in sent:
        refuse(("game",), 'This field is required. The body looks like a game itself: wrap it as {"game": ...}.')
    kind, game = _game(sent, JobRequest, faults)
    options = read_options(sent.get("options", {}), kind, limits, faults)
    about = None if sent.get("about") is None else shaped(About, sent["about"], ("about",), faults)
    faults.raise_any()
    assert kind is not None
    assert game is not None
    assert options is not None
    _check_fit(game, kind, options, limits)
    if "time_limit" not in options.model_fields_set:
        options.time_limit = min(options.time_limit, limits.max_time_limit)
        sent["options"] = {**sent.get("options", {}), "time_limit": options.time_limit}
    return JobRequest.model_construct(game=game, options=options, about=about)


def _game(sent: Json, body: type[Input], faults: Faults) -> tuple[str | None, BaseGame | None]:
    for name in sent:
        if name not in body.model_fields:
            faults.add((name,), unknown("field", name, body.model_fields))
    if (kind := _kind(sent, faults)) is None:
        return None, None
    KINDS[kind].game.check(References(sent["game"], faults))
    return kind, shaped(KINDS[kind].game, sent["game"], ("game",), faults)


def _kind(sent: Json, faults: Faults) -> str | None:
    game = sent.get("game")
    if not isinstance(game, dict):
        faults.add(("game",), "This should be an object." if "game" in sent else "This field is required.")
    elif not isinstance(kind := game.get("kind"), str):
        faults.add(("game", "kind"), f"This should be one of {', '.join(KINDS)}.")
    elif kind not in KINDS:
        faults.add(("game", "kind"), f"{unknown('kind of game', kind, KINDS)} The kinds are {', '.join(KINDS)}.")
    else:
        return kind
    return None


def _check_options(options: Options, kind: str, limits: Limits, faults: Faults) -> None:
    known = KINDS[kind].algorithms
    if (chosen := known.get(options.algorithm)) is None:
        detail = unknown(f"{kind} algorithm", options.algorithm, known)
        faults.add(("options", "algorithm"), f"{detail} For this kind there are: {', '.join(known)}.")
    if options.spare_capacity == "leave" and not (chosen and chosen.can_leave_spare):
        faults.add(("options", "spare_capacity"), "`leave` applies only to screening games, solved by `auto`.")
    if options.time_limit > limits.max_time_limit and "time_limit" in options.model_fields_set:
        faults.add(("options", "time_limit"), f"This is over the limit of {limits.max_time_limit:g} seconds.")


def _check_fit(game: BaseGame, kind: str, options: Options, limits: Limits) -> None:
    """Check the game's size, its remaining rules and its options, which is possible only once it is well formed."""
    sizes, known = _check_size(game, limits), KINDS[kind].algorithms
    check_draw_size(options.deployments, sizes["rows"], limits)
    if options.deployments > 1 and options.draws == "shuffled":
        check_result_shuffling(options.deployments, MERGED * game.targets_covered())
    Faults(game.faults()).raise_any()
    if reason := known[options.algorithm].objection(game):
        others = ", ".join(name for name, other in known.items() if not other.objection(game))
        refuse(("options", "algorithm"), f"`{options.algorithm}` does not apply: {reason}. These do: {others}.")


def _check_size(game: BaseGame, limits: Limits) -> dict[str, int]:
    sizes = game.sizes()
    if sizes["expanded"] > limits.max_game_size:
        detail = f"The game expands to {sizes['expanded']:,} numbers, over the limit of {limits.max_game_size:,}."
        raise Problem("too_large", detail)
    return sizes
