"""The commands that create, list, show and delete sites."""

from pathlib import Path
from typing import Annotated

import typer

from watchbill.cli import files
from watchbill.cli.exits import FAILED, give_up
from watchbill.cli.remote import USUAL_URL, SiteName, Url, as_json, connected, site_at
from watchbill.cli.site.printing import AsJson, say, warn


def create(
    name: SiteName,
    settings: Annotated[
        Path | None, typer.Argument(help="The settings as JSON, or - for standard input. The flags add to them.")
    ] = None,
    kind: Annotated[str | None, typer.Option(help="screening or marshals. [default: the file's, or screening]")] = None,
    timezone: Annotated[str | None, typer.Option(help="The site's zone, such as America/New_York.")] = None,
    airport: Annotated[str | None, typer.Option(help="The airport's code, such as EWR.")] = None,
    checkpoint: Annotated[Path | None, typer.Option(help="Resources, teams, levels and shifts as JSON.")] = None,
    reading: Annotated[Path | None, typer.Option(help="How its tables are read: a file from `--save-reading`.")] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Replace the settings if the site exists.")] = False,
    url: Url = USUAL_URL,
) -> None:
    """Create a site, or replace its settings. `watchbill example --site` has settings to start from."""
    if settings is None and not (timezone and (checkpoint or kind == "marshals")):
        give_up(
            "give a settings file, or --timezone with --checkpoint or --kind marshals. "
            "`watchbill example --site` lists files to start from"
        )
    body = files.read_json(settings) if settings else {"kind": "screening"}
    if not isinstance(body, dict):
        give_up(f"{settings} should hold a JSON object")
    body |= {field: text for field, text in (("kind", kind), ("timezone", timezone), ("airport", airport)) if text}
    body |= {field: files.read_json(path) for field, path in (("checkpoint", checkpoint), ("reading", reading)) if path}
    with site_at(url, name) as site:
        if (existed := site.exists()) and not replace:
            give_up(f"the site {name} exists. To replace its settings from now on, add --replace", FAILED)
        warn(site.put(body)["warnings"])
    say([f"Replaced the settings of {name}." if existed else f"Created the site {name}."])


def list_sites(url: Url = USUAL_URL, whole: AsJson = False) -> None:
    """List your sites, with how long their flights last."""
    with connected(url) as client:
        sites = client.sites()
    if whole:
        files.write(None, as_json(sites))
        return
    for each in sites:
        since = each["unplanned_since"]
        plan = "planning has failed" if each["failing"] else f"no plan since {since}" if since else ""
        say([f"{each['site']}  {each['timezone']}  flights until {each['flights_until']}  {plan}".rstrip()])


def show(name: SiteName, url: Url = USUAL_URL) -> None:
    """Print a site's settings, to edit and give to `create --replace`."""
    with site_at(url, name) as site:
        files.write(None, as_json(site.settings(), indent=2))


def delete(
    name: SiteName,
    yes: Annotated[bool, typer.Option("--yes", help="Go ahead, although this cannot be undone.")] = False,
    url: Url = USUAL_URL,
) -> None:
    """Erase a site with its flights, sheets and record."""
    if not yes:
        give_up(f"this erases {name} with its flights, sheets and record. To go ahead, add --yes")
    with site_at(url, name) as site:
        site.settings()  # A mistyped name is refused.
        site.delete()
