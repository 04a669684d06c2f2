"""`watchbill solve`."""

import os
import sys
import threading
from pathlib import Path
from typing import Annotated

import typer

from watchbill.cli import files
from watchbill.cli.exits import INTERRUPTED, plain, settings_or_exit
from watchbill.cli.summary import figures


def solve(
    request: Annotated[Path, typer.Argument(help="The request, as JSON; - for standard input.")],
    url: Annotated[str | None, typer.Option(help="A running service. Without it, solve in this process.")] = None,
    output: Annotated[Path | None, typer.Option(help="Write the result here, as JSON.")] = None,
    report: Annotated[Path | None, typer.Option(help="Write a printable HTML page here.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result alone, as JSON.")] = False,
) -> None:
    """Solve one request. Ctrl-C keeps the best strategy so far.

    Exit codes: 0 a strategy, 1 failure, 2 usage, 3 invalid request, 4 infeasible, 5 no strategy in time,
    6 service unavailable, 7 key refused, 130 interrupted.
    """
    import orjson

    from app.intake.requests import read_request
    from app.report.page import render
    from watchbill.cli.solving import here, there

    limits = settings_or_exit()
    files.check_writable(output, source=request)
    for taken in (request, output):
        files.check_writable(report, source=taken)
    body = files.read(request, limits.max_body_bytes if url is None else 2**31)
    result = here(body, limits) if url is None else there(body, url)
    if output is not None:
        files.write(output, orjson.dumps(result) + b"\n")
    if report is not None:
        files.write(report, render(read_request(body, limits).game, result))
    if as_json:
        files.write(None, orjson.dumps(result) + b"\n")
    elif sys.stdout.isatty() or not (output or report):
        for name, text in [*figures(result), *(("Warning", plain(warning)) for warning in result["warnings"])]:
            print(f"{name:<15}{text}", flush=True)
    code = INTERRUPTED if result["stopped_by"] == "cancel" else 0
    if any(thread.name == "solver" for thread in threading.enumerate()):
        os._exit(code)  # A native solver that ignored the stop would crash an orderly exit.
    raise typer.Exit(code)
