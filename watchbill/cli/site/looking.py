"""The commands that show a site's day, its record and an audit."""

from pathlib import Path
from typing import Annotated

import typer

from watchbill.cli import files
from watchbill.cli.remote import USUAL_URL, Csv, SiteName, Url, as_json, site_at
from watchbill.cli.site import rosters
from watchbill.cli.site.printing import AsJson, say, shortfall_lines, warn
from watchbill.cli.summary import sensitivity_lines

Output = Annotated[Path | None, typer.Option(help="Write it here, and not to standard output.")]


def day(
    name: SiteName,
    date: Annotated[str, typer.Argument(help="As 2027-03-12, or today or tomorrow at the site.")] = "today",
    url: Url = USUAL_URL,
    whole: AsJson = False,
) -> None:
    """Show a day's value, shortfalls and warnings, and the address of its report."""
    with site_at(url, name) as site:
        plan = site.day(date)
    if whole:
        files.write(None, as_json(plan))
        return
    warn(plan["warnings"])
    if "stranded" in plan:
        say(rosters.day_lines(plan))
    else:
        figures = f"value {plan['value']:.4g}, bound {plan['bound']:.4g}, {len(plan['windows'])} windows"
        say([f"{plan['date']}: {figures}.", *shortfall_lines(plan["shortfalls"])])
    say([f"Report: {url.rstrip('/')}/console#/jobs/{plan['job_id']}"])


def sensitivity(
    name: SiteName,
    date: Annotated[str, typer.Argument(help="As 2027-03-12, or today or tomorrow at the site.")] = "today",
    loss_factor: Annotated[float | None, typer.Option(help="The factor by which a loss may be off.")] = None,
    detection: Annotated[float | None, typer.Option(help="How far a detection rate may be off.")] = None,
    prior_factor: Annotated[float | None, typer.Option(help="The factor for an attacker probability.")] = None,
    url: Url = USUAL_URL,
    whole: AsJson = False,
) -> None:
    """Show what a day's plan is worth when its inputs are off. The sizes are 2, 0.1 and 2 by default."""
    with site_at(url, name) as site:
        found = site.sensitivity(date, loss_factor=loss_factor, detection=detection, prior_factor=prior_factor)
    if whole:
        files.write(None, as_json(found))
        return
    value = found["value"] if found["coverable"] is None else found["coverable"]
    lines = [f"{heading}: {text}." for heading, text in sensitivity_lines(dict(found))]
    say([f"{found['date']}: value {value:.4g}. {found['covers']}", *lines])


def record(
    name: SiteName,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME|DATE", help="The first time.")] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME|DATE", help="The time after the last.")] = None,
    output: Output = None,
    as_csv: Csv = False,
    url: Url = USUAL_URL,
) -> None:
    """Download what was done at a site, and by which key. A date stands for its midnight."""
    files.check_writable(output)
    with site_at(url, name) as site:
        content = site.record_csv(start, until) if as_csv else as_json(site.record(start, until), indent=2)
    files.write(output, content, private=True)


def audit(
    name: SiteName,
    at: Annotated[str | None, typer.Option(metavar="TIME", help="The time to look at. [default: now]")] = None,
    output: Output = None,
    as_csv: Csv = False,
    url: Url = USUAL_URL,
) -> None:
    """Download what was in force at a time, who made it so, and whether the lanes kept to the odds."""
    files.check_writable(output)
    with site_at(url, name) as site:
        content = site.audit_csv(at) if as_csv else as_json(site.audit(at), indent=2)
    files.write(output, content, private=True)
