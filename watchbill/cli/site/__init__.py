"""`watchbill site`, the commands that run a site on a service."""

from collections.abc import Callable

import typer

from watchbill.cli.site import changes, flights, looking, marshals, publish, settings

site = typer.Typer(no_args_is_help=True)


@site.callback()
def _site() -> None:
    """Run a checkpoint or a marshal service every day. The key is taken from WATCHBILL_API_KEY.

    A TIME is like 2027-03-12T07:05. It is in the site's zone, unless it has an offset. At a marshal site, a
    flight's times are local to their own airports.

    Exit codes: 0 done, 1 failure, 2 usage, 3 input refused or not confirmed, 5 no flights are loaded for the date,
    6 service unavailable, 7 key refused.
    """


_COMMANDS: dict[str, Callable[..., None]] = {
    "create": settings.create,
    "list": settings.list_sites,
    "settings": settings.show,
    "delete": settings.delete,
    "load": flights.load,
    "marshals": marshals.load,
    "publish": publish.publish,
    "change": changes.change,
    "changes": changes.list_changes,
    "withdraw": changes.withdraw,
    "repair": changes.repair,
    "day": looking.day,
    "sensitivity": looking.sensitivity,
    "record": looking.record,
    "audit": looking.audit,
}
for name, subcommand in _COMMANDS.items():
    site.command(name)(subcommand)
