"""`watchbill sheet`, which keeps a file equal to a site's sheet in force, for instance from cron."""

from pathlib import Path
from typing import Annotated

import typer

from watchbill.cli import files, sheet_files
from watchbill.cli.remote import USUAL_URL, Csv, SiteName, Url, check_timeout, site_at
from watchbill.cli.sheet_files import Base, Html, Marshal


def sheet(
    name: SiteName,
    url: Url = USUAL_URL,
    at: Annotated[
        str | None, typer.Option(metavar="TIME", help="As 2027-03-12T07:05, in the site's zone. [default: now]")
    ] = None,
    output: Annotated[Path | None, typer.Option(help="Replace this file in one step.")] = None,
    as_csv: Csv = False,
    as_html: Html = False,
    marshal: Marshal = None,
    base: Base = None,
    timeout: Annotated[float, typer.Option(help="Seconds in all, after which it gives up.")] = 30,
) -> None:
    """Write the sheet that is in force at a site. The key is taken from WATCHBILL_API_KEY.

    A marshal site's sheet is a day's roster, and reading it issues that day. There, --at may also be a date.

    If there is no sheet to be had, the output file gets a notice in place of its last sheet, with an `error`, an `end`
    that has passed, and no rows. A file that holds anything else is then left alone.

    Exit codes: 0 written, 1 failure, 2 usage, 3 bad time or part, 5 no flights are loaded for the date,
    6 service unavailable or too slow, 7 key refused.
    """
    form = sheet_files.form_of(as_csv, as_html)
    files.check_writable(output)
    try:
        check_timeout(timeout)
        with site_at(url, name, timeout) as site:
            content = sheet_files.fetch(site, form, at, marshal=marshal, base=base)
    except BaseException as failure:
        if output is not None:
            sheet_files.leave_notice(output, failure, form)
        raise
    files.write(output, content, private=True)
