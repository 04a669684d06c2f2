"""`watchbill solve`."""

import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from watchbill.cli import files
from watchbill.cli.exits import INTERRUPTED, plain, settings_or_exit
from watchbill.cli.summary import figures

if TYPE_CHECKING:
    from app.base.settings import Limits

_ANY_SIZE = 2**31


def solve(
    request: Annotated[Path, typer.Argument(help="The request, as JSON; - for standard input.")],
    url: Annotated[str | None, typer.Option(help="A running service. Without it, solve on this machine.")] = None,
    output: Annotated[Path | None, typer.Option(help="Write the result here, as JSON.")] = None,
    report: Annotated[Path | None, typer.Option(help="Write a printable HTML page here.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result alone, as JSON.")] = False,
    certificate: Annotated[Path | None, typer.Option(help="Write what an outsider needs to check it here.")] = None,
    algorithm: Annotated[str | None, typer.Option(help="auto, or a published method.")] = None,
    time_limit: Annotated[float | None, typer.Option(help="Seconds to search for.")] = None,
    gap: Annotated[float | None, typer.Option(help="Stop within this share of the best possible.")] = None,
    seed: Annotated[int | None, typer.Option(help="Repeat the deployments. Leave it out in real use.")] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Also find what simpler ways would be worth.")] = False,
    sensitivity: Annotated[
        bool, typer.Option("--sensitivity", help="Also find what the plan is worth when its inputs are off.")
    ] = False,
) -> None:
    """Solve one request. Ctrl-C keeps the best strategy so far.

    --algorithm, --time-limit, --gap, --seed and --compare override the request's options. --sensitivity takes the
    usual sizes, unless the request's `uncertainty` gives its own.

    Exit codes: 0 a strategy, 1 failure, 2 usage, 3 invalid request, 4 infeasible, 5 no strategy in time,
    6 service unavailable, 7 key refused, 130 interrupted.
    """
    import orjson

    from watchbill.cli.solving import here, there
    from watchbill.helper import pool

    if url is None:
        pool.warm_up()
    limits = settings_or_exit()
    # A service has its own limit on the size.
    reading = limits if url is None else limits.model_copy(update={"max_body_bytes": _ANY_SIZE})
    files.check_outputs(output, report, certificate, source=request)
    flags = {"algorithm": algorithm, "time_limit": time_limit, "gap": gap, "seed": seed, "compare": compare or None}
    with _read(request, reading, **flags, uncertainty={} if sensitivity else None) as body:
        answer = here(body, certify=certificate is not None) if url is None else there(body, url)
    result = answer.result
    if output is not None:
        files.write(output, orjson.dumps(result) + b"\n")
    if report is not None:
        from app.documents.report import render
        from app.intake.requests import read_request

        files.write(report, render(read_request(body, reading), result))
    if as_json:
        files.write(None, orjson.dumps(result) + b"\n")
    elif sys.stdout.isatty() or not (output or report or certificate):
        for name, text in [*figures(result), *(("Warning", plain(warning)) for warning in result["warnings"])]:
            print(f"{name:<15}{text}", flush=True)
    if certificate is not None:
        files.write(certificate, answer.certificate())
    raise typer.Exit(INTERRUPTED if result["stopped_by"] == "cancel" else 0)


def _read(request: Path, limits: "Limits", **flags: object) -> AbstractContextManager[bytes]:
    """Read the request's body, with the flags that were given set as its options."""
    options = {name: value for name, value in flags.items() if value is not None}
    if not options:
        return nullcontext(files.read(request, limits.max_body_bytes))

    from watchbill.cli import overrides

    overrides.check(options)
    return overrides.applied(options, files.read(request, limits.max_body_bytes), limits)
