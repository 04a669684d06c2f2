"""The sensitivity of a site's day, as an answer and as a printable page."""

from collections.abc import Callable

import orjson

from app.base import Json
from app.documents.templates import template
from app.games.trust import Uncertainty
from app.kinds import KINDS
from app.messages.requests import JobRequest
from app.plans.sensitivity.exposure import Exposure
from app.plans.sensitivity.study import study
from app.report.trust import Words, trust_of
from app.sites.numbers import number_and_date

_OF_JOB = "It covers the plan from {}, with the sheets that were served before, and leaves out people who are held."
_OF_ROSTER = "It covers the flights that leave after {}. After a repair, only the tours that are still whole count."
_WORDS = Words(target="flight", stake="loss", stakes="losses")


def of_job(site: str, day: Json, request: bytes, result: bytes, sizes: Uncertainty, as_page: bool) -> bytes:
    """Assess a day whose value is its job's. `day` is as the API shows it."""
    game = JobRequest.model_validate_json(request).game
    read = KINDS[game.kind].exposure
    assert read is not None
    exposure = read(game, orjson.loads(result), None)
    return _written(site, _answer(day, day["solved_from"], _OF_JOB, exposure, sizes), exposure, as_page, str)


def of_roster(site: str, day: Json, exposure: Exposure, sizes: Uncertainty, as_page: bool) -> bytes:
    """Assess a day that the site values itself."""
    return _written(site, _answer(day, day["valued_from"], _OF_ROSTER, exposure, sizes), exposure, as_page, _leg_name)


def _answer(day: Json, since: str, covers: str, exposure: Exposure, sizes: Uncertainty) -> Json:
    among = exposure.among_coverable()
    return {
        "date": day["date"],
        "job_id": day["job_id"],
        "valued_from": since,
        "covers": covers.format(f"{since[11:16]} on {since[:10]}"),
        "value": exposure.value + 0.0,
        "coverable": among.value + 0.0 if among else None,
        "sensitivity": study(exposure, [], sizes)[0].model_dump(exclude_none=True),
    }


def _leg_name(name: str) -> str:
    """A marshal site knows a leg by its origin and its number. If either has a space, the name is left whole."""
    origin, _, number = name.partition(" ")
    return name if " " in number else f"{number} from {origin}"


def _label(flight: str, shown_date: str, name_of: Callable[[str], str]) -> str:
    name, day = number_and_date(flight)
    return name_of(name) + f" on {day:%a} {day.day} {day:%b}" * (str(day) != shown_date)


def _written(site: str, answer: Json, exposure: Exposure, as_page: bool, name_of: Callable[[str], str]) -> bytes:
    if not as_page:
        return orjson.dumps(answer)
    result = answer | {"coverable": None if answer["coverable"] is None else {"value": answer["coverable"]}}
    flights = (each["target"] for each in answer["sensitivity"]["inputs"] if "target" in each)
    labels = {flight: _label(flight, answer["date"], name_of) for flight in flights}
    trust = trust_of(result, labels, has_rates=exposure.detection is not None, types=len(exposure.types), words=_WORDS)
    page = template("sensitivity.html").render(title=f"{site}, {answer['date']}", covers=answer["covers"], trust=trust)
    return page.encode()
