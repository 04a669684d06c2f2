"""Sheets as files, and the notice that replaces one which may no longer be in force."""

import csv
import html
import io
import json
import re
from collections.abc import Callable
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from app.base.problems import Problem
from watchbill.cli import files
from watchbill.cli.exits import give_up, tell
from watchbill.cli.remote import as_json

if TYPE_CHECKING:
    from watchbill.site import Site

Form = Literal["json", "csv", "html"]
Html = Annotated[bool, typer.Option("--html", help="Write a page to print, and not JSON.")]
Marshal = Annotated[str | None, typer.Option(help="At a marshal site, this marshal's part alone.")]
Base = Annotated[str | None, typer.Option(help="At a marshal site, this base's part alone.")]

_OF_A_SHEET, _OF_A_NOTICE = {"start", "end", "version", "job_id"}, {"error", "detail", "end"}
"""The fields, or the columns, by which a file is known to be one that these commands wrote."""
_META = re.compile(r'^<meta name="watchbill-(\w+)" content="([^"]*)">$', re.MULTILINE)


def form_of(as_csv: bool, as_html: bool) -> Form:
    if as_csv and as_html:
        give_up("give either --csv or --html")
    return "csv" if as_csv else "html" if as_html else "json"


def fetch(site: "Site", form: Form, at: str | None, *, marshal: str | None, base: str | None) -> bytes:
    """Return the content of a sheet's file. Raises `unavailable` if the answer is no sheet."""
    read = {"json": site.sheet, "csv": site.sheet_csv, "html": site.sheet_html}[form]
    answer = read(at, marshal=marshal, base=base)
    if not heading(content := answer if isinstance(answer, bytes) else as_json(answer)).keys() >= _OF_A_SHEET:
        raise Problem("unavailable", "The address answered, and not as Watchbill does.")
    return content


def leave_notice(path: Path, failure: BaseException, form: Form) -> None:
    """Replace the last sheet by a notice. That holds in its own window too, as a change may have ended it."""
    if path.exists() and not path.is_file():
        return
    old = files.read(path) if path.exists() else b""
    fields = heading(old)
    if old.strip() and not (fields.keys() >= _OF_A_SHEET or fields.keys() >= _OF_A_NOTICE):
        tell(f"watchbill: {path} holds no sheet, and was left as it is")
        return
    end = ended(fields.get("end"))
    cause = failure if isinstance(failure, Problem) else Problem("failed", "The command was misused or interrupted.")
    notice = {
        "error": cause.code,
        "detail": f"This is not a sheet. Do not use an earlier one after {end}. {cause.detail}",
        "end": end,
    }
    writers: dict[Form, Callable[[dict[str, str]], bytes]] = {
        "json": as_json,
        "csv": _as_table,
        "html": _as_page,
    }
    files.write(path, writers[form](notice), private=True)


def heading(content: bytes) -> dict[str, object]:
    """Return the fields of a JSON object, of a page's head or of a CSV file's first row. Anything else has none."""
    try:
        text = content.decode("utf-8-sig")
        if text.startswith("<!doctype html>"):
            return {name: html.unescape(value) for name, value in _META.findall(text)}
        return dict(json.loads(text) if text.startswith("{") else next(csv.DictReader(io.StringIO(text)), {}))
    except (ValueError, csv.Error, RecursionError):
        return {}


def ended(end: object) -> str:
    """Return a sheet's end if that has passed, and otherwise the present time, with the end's offset if it has one."""
    now = datetime.now(UTC).replace(microsecond=0)
    try:
        planned = datetime.fromisoformat(str(end))
    except ValueError:
        return now.isoformat()
    return now.astimezone(planned.tzinfo).isoformat() if now.timestamp() < planned.timestamp() else str(end)


def _as_table(notice: dict[str, str]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([notice.keys(), notice.values()])
    return text.getvalue().encode("utf-8-sig")


def _as_page(notice: dict[str, str]) -> bytes:
    fields = {name: html.escape(" ".join(text.split())) for name, text in notice.items()}
    metas = [f'<meta name="watchbill-{name}" content="{text}">' for name, text in fields.items()]
    body = ["<title>This is not a sheet</title>", f"<h1>{fields['detail']}</h1>"]
    return "\n".join(["<!doctype html>", '<html lang="en">', '<meta charset="utf-8">', *metas, *body, ""]).encode()
