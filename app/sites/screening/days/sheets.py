"""The sheets that a site serves. Serving one pins it, and a sheet of the past is only ever one that was served."""

from datetime import date

from app.base import Json
from app.base.problems import Problem
from app.sites.screening.days.adoption import COLUMNS
from app.sites.screening.days.stored import Served
from app.sites.screening.facts.windows import Window
from app.sites.screening.site import ScreeningSite


def serve(site: ScreeningSite, day: date, window: Window) -> Served | None:
    """Return the sheet in force in a window that has not ended, or None if it has none that suits the facts."""
    stored = site.day(day)
    if (entry := stored.entry_for(window)) is None:
        return None
    if (sheet := stored.sheet_of(entry.id)) is None:
        entry.pinned = True
        version = 1 + sum(each.slot == window.slot for each in stored.sheets)
        terms: Json = {"start": window.start, "end": window.end, "slot": window.slot, "job_id": entry.job_id}
        stored.sheets.append(sheet := Served(entry=entry.id, version=version, keys=[], **terms))
    return note_reader(site, sheet)


def note_reader(site: ScreeningSite, sheet: Served) -> Served:
    """Put the caller's first read of the sheet on the record."""
    if site.key not in sheet.keys:
        sheet.keys.append(site.key)
        site.record("sheet", **heading(site, sheet))
    return sheet


def served_at(site: ScreeningSite, instant: int, version: int | None = None) -> Served:
    """Return the sheet that was in force at a past instant, or any served `version` that covers an instant.

    Raises `not_found` if none was served. Nothing is drawn.
    """
    stored, when = site.day(site.clock.date_of(instant)), site.clock.shown(instant)
    covering = [sheet for sheet in stored.sheets if sheet.start <= instant < sheet.end]
    if version is None:
        entries = [period.entry for period in stored.past if period.start <= instant < period.end]
        found = [sheet for sheet in covering if sheet.entry in entries]
        detail = f"{when} has passed, and no sheet was served that was in force then. Looking back draws nothing."
    else:
        found = [sheet for sheet in covering if sheet.version == version]
        detail = f"No sheet of version {version} was served for {when}. The record lists those that were."
    if not found:
        raise Problem("not_found", detail)
    return found[-1]


def heading(site: ScreeningSite, sheet: Served) -> Json:
    clock = site.clock
    return {
        "start": clock.shown(sheet.start),
        "end": clock.shown(sheet.end),
        "version": sheet.version,
        "job_id": sheet.job_id,
    }


def shown(site: ScreeningSite, sheet: Served) -> Json:
    """Return the sheet as the API shows it."""
    rows = zip(*site.page(f"rows:{sheet.entry}"), strict=True)
    return heading(site, sheet) | {"rows": [dict(zip(COLUMNS, row, strict=True)) for row in rows]}


def as_rows(sheet: Json) -> list[list[object]]:
    """Return a shown sheet as a table in which every row says for when it is. A quiet window has one row, of nobody."""
    when, which = [sheet["start"], sheet["end"]], [sheet["version"], sheet["job_id"]]
    cells = [[row[column] for column in COLUMNS] for row in sheet["rows"]] or [["", "", "", "", 0]]
    return [["start", "end", *COLUMNS, "version", "job_id"], *([*when, *row, *which] for row in cells)]
