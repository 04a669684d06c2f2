"""A site's sheet as a table, or as one self-contained, printable page."""

from datetime import date

from app.base import Json
from app.documents.templates import template
from app.report.site_sheet import by_base, by_flight, clock_time, is_roster, roster_as_rows, stranded_at
from app.sites.running import Part
from app.sites.screening.days.sheets import as_rows


def table(sheet: Json, part: Part) -> list[list[object]]:
    return roster_as_rows(sheet, part.marshal, part.base) if is_roster(sheet) else as_rows(sheet)


def file_name(site: str, sheet: Json, part: Part) -> str:
    """Return the name, with no ending, under which the sheet is saved."""
    when = sheet["start"][: 10 if is_roster(sheet) else 16].replace(":", "")
    return " ".join(filter(None, [site, when, part.base, part.marshal]))


def page(site: str, sheet: Json, part: Part) -> bytes:
    """Return the sheet as HTML. A roster must have its `members` and `unavailable`."""
    day = sheet["start"][:10]
    content: Json
    if is_roster(sheet):
        whose = f"Marshal {part.marshal}" if part.marshal else f"Base {part.base}" if part.base else "All bases"
        content = {"part": whose, "bases": by_base(sheet), "stranded": stranded_at(sheet)}
    else:
        window = " to ".join(clock_time(sheet[end], day) for end in ("start", "end"))
        offsets = " to ".join(dict.fromkeys(f"UTC{sheet[end][-6:]}" for end in ("start", "end")))
        content = {"part": f"{window} ({offsets})", "bases": None, "flights": by_flight(sheet)}
    weekday = f"{date.fromisoformat(day):%A}"
    return template("site_sheet.html").render(site=site, sheet=sheet, day=day, weekday=weekday, **content).encode()
