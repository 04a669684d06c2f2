"""`watchbill example`."""

import json
from typing import Annotated

import typer

from app.base.problems import Problem
from watchbill.cli.exits import give_up


def example(
    name: Annotated[str | None, typer.Argument(help="The example to print.")] = None,
    site: Annotated[bool, typer.Option("--site", help="A site's settings to edit, and not a request.")] = False,
    table: Annotated[bool, typer.Option("--table", help="A table of flights or marshals, as CSV.")] = False,
) -> None:
    """List the examples, or print one: a request, with --site the settings of a site, or with --table a table."""
    from app import examples

    if site and table:
        give_up("give either --site or --table")
    if name is not None:
        try:
            if table:
                print(examples.table(name), end="")
            else:
                print(json.dumps(examples.site(name) if site else examples.request(name), indent=2))
        except Problem as problem:
            give_up(problem.detail)
    elif site or table:
        for each, summary in (examples.SITES if site else examples.TABLES).items():
            print(f"{each:<14}{summary}")
    else:
        for entry in examples.listed():
            print(f"{entry['name']:<14}{entry['kind']:<15}{entry['summary']}")
