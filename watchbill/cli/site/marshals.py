"""`watchbill site marshals`."""

from pathlib import Path
from typing import Annotated

import typer

from watchbill.cli import files, timetable
from watchbill.cli.remote import USUAL_URL, SiteName, Url, as_json, site_at
from watchbill.cli.site.printing import AsJson, say, warn


def load(
    name: SiteName,
    table: Annotated[Path, typer.Argument(help="The table: CSV, TSV, xlsx, xls, ods or JSON; - for standard input.")],
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=HEADING", help="The column to read as id, base or days_off. Repeatable."),
    ] = None,
    ignore: timetable.Ignore = None,
    date_order: timetable.Order = None,
    encoding: timetable.Encoding = None,
    sheet: timetable.Sheet = None,
    whole: AsJson = False,
    url: Url = USUAL_URL,
) -> None:
    """Replace all of a marshal site's marshals with those of a table. `watchbill example --table marshals` has one."""
    content = files.read(table)
    with site_at(url, name) as site:
        details = site.load_marshals(
            content, column=column, ignore=ignore, date_order=date_order, encoding=encoding, sheet=sheet
        )
    if whole:
        files.write(None, as_json(details))
        return
    warn(details["warnings"])
    marshals = details.get("marshals", [])
    bases = ", ".join(sorted({each["base"] for each in marshals}))
    say([f"Loaded {len(marshals):,} marshals, based at {bases or 'no airport'}."])
