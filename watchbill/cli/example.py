"""`watchbill example`."""

import json
from typing import Annotated

import typer

from app.base.problems import Problem
from watchbill.cli.exits import give_up


def example(name: Annotated[str | None, typer.Argument(help="The example to print.")] = None) -> None:
    """List the examples, or print one as a request."""
    from app import examples

    if name is None:
        for entry in examples.listed():
            print(f"{entry['name']:<14}{entry['kind']:<15}{entry['summary']}")
        return
    try:
        print(json.dumps(examples.request(name), indent=2))
    except Problem as problem:
        give_up(problem.detail)
