"""`watchbill site publish`."""

from contextlib import suppress
from datetime import UTC, date, datetime
from pathlib import Path
from typing import Annotated

import typer

from app.base.problems import Problem
from watchbill.cli import files, sheet_files
from watchbill.cli.exits import give_up
from watchbill.cli.remote import USUAL_URL, Csv, SiteName, Url, site_at
from watchbill.cli.sheet_files import Base, Form, Html, Marshal
from watchbill.cli.site.printing import say


def publish(
    name: SiteName,
    days: Annotated[int, typer.Option(min=1, max=366, help="How many days to issue.")] = 7,
    first: Annotated[str, typer.Option("--from", metavar="DATE", help="As 2027-03-12, today or tomorrow.")] = "today",
    folder: Annotated[Path | None, typer.Option(help="Write each day's sheet here, named by its date.")] = None,
    as_csv: Csv = False,
    as_html: Html = False,
    marshal: Marshal = None,
    base: Base = None,
    url: Url = USUAL_URL,
) -> None:
    """Issue a marshal site's days in order, by reading their sheets. It needs a full key, and is safe to repeat.

    An issued day keeps its roster, and changes repair it. The whole day is issued even if only a part is written.

    If a day cannot be had, the command stops. The folder's sheets for that day and the rest then get a notice in their
    place, as in `watchbill sheet`.
    """
    form, at, done = sheet_files.form_of(as_csv, as_html), _checked(first), 0
    if folder:
        with suppress(OSError):  # The check below says what is wrong.
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        files.check_writable(folder / f"{at}.{form}")
    try:
        with site_at(url, name) as site:
            if site.settings()["kind"] != "marshals":
                raise Problem("conflict", "Only a marshal site has days to publish. Use `watchbill sheet`.")
            while done < days:
                content = sheet_files.fetch(site, form, at, marshal=marshal, base=base)
                heading = sheet_files.heading(content)
                day = str(heading["start"])[:10]
                if folder:
                    files.write(folder / f"{day}.{form}", content, private=True)
                say([f"{day}: issued, version {heading['version']}."])
                at, done = str(heading["end"])[:10], done + 1
    except BaseException as failure:
        for path in _not_renewed(folder, form, at, days - done) if folder else ():
            sheet_files.leave_notice(path, failure, form)
        raise


def _checked(first: str) -> str:
    try:
        return first if first in ("today", "tomorrow") else str(date.fromisoformat(first))
    except ValueError:
        give_up("--from: This should be a date like 2027-03-12, today or tomorrow.")


def _not_renewed(folder: Path, form: Form, at: str, count: int) -> list[Path]:
    """Return the files of `count` days from `at`. Only the site knows its `today`, so a file's own end stands in."""
    paths = sorted(path for path in folder.glob(f"????-??-??.{form}") if path.is_file())
    if at[0].isdigit():
        return [path for path in paths if path.stem >= at][:count]
    return [path for path in paths if not _has_ended(path)][: count + (at == "tomorrow")]


def _has_ended(path: Path) -> bool:
    try:
        end = datetime.fromisoformat(str(sheet_files.heading(files.read(path)).get("end")))
    except ValueError:
        return True
    return end.timestamp() <= datetime.now(UTC).timestamp()
