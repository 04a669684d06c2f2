"""Says which job a report is about, and which parts of it are wanted."""

from dataclasses import dataclass
from typing import Literal

from app.base import Json
from app.games.faults import unknown

Part = Literal["summary", "sheets"]


class NoSuchPart(Exception):
    """The deployment lacks the window or resource. The arguments are the parameter's name and a message."""


@dataclass(frozen=True, kw_only=True)
class View:
    """What a report shows. The default is the whole of a result that was solved without a service."""

    job_id: str | None = None
    finished_at: str | None = None
    standing: str | None = None
    """Why this is not the plan in force, if it is not."""
    doubts: tuple[str, ...] = ()
    """The job's own warnings: why the stored value or bound cannot be relied on."""
    part: Part | None = None
    window: str | None = None
    resource: str | None = None

    @property
    def has_summary(self) -> bool:
        return self.part == "summary" or (self.part is None and self.window is None and self.resource is None)


def narrowed(deployment: Json, window: str | None, resource: str | None) -> Json:
    """Return one window of a screening, one type's part of a roster, or one base's tours. Raises `NoSuchPart`."""
    if window is not None:
        windows = {each["id"]: each for each in deployment.get("windows", ())}
        if window not in windows:
            raise NoSuchPart("window", _lacking("window", window, windows, "Only a screening game has windows."))
        deployment = {"windows": [windows[window]]}
    if resource is not None and "tours" in deployment:
        if resource not in (flying := {tour["base"]: None for tour in deployment["tours"]}):
            raise NoSuchPart(
                "resource", _lacking("base with a tour", resource, flying, "This deployment has no tours.")
            )
        deployment = {"tours": [tour for tour in deployment["tours"] if tour["base"] == resource]}
    elif resource is not None:
        if resource not in (taken := deployment.get("assignments", {})):
            raise NoSuchPart(
                "resource", _lacking("resource", resource, taken, "Only a roster has a sheet for each resource type.")
            )
        deployment = {"assignments": {resource: taken[resource]}}
    return deployment


def _lacking(noun: str, name: str, present: Json, if_none: str) -> str:
    return f"In this deployment: {unknown(noun, name, present)}" if present else if_none
