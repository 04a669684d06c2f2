"""The commands that post, list and withdraw a site's changes."""

import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from app.base.problems import Problem
from watchbill.cli import files
from watchbill.cli.exits import give_up, tell
from watchbill.cli.remote import USUAL_URL, SiteName, Url, as_json, site_at
from watchbill.cli.site.printing import AsJson, change_line, impact_lines, say, warn

_AS_THEY_ARE = (
    *("until", "flight", "date", "departure", "cancelled", "never_left", "passengers", "seats", "loss", "terminal"),
    *("risk_level", "arrivals_factor", "marshal", "absent", "at_base", "origin", "destination", "arrival"),
)
"""The flags that are a change's fields of the same names."""

By = Annotated[str | None, typer.Option(metavar="NAME", help="Your name, for the record.")]


def change(
    context: typer.Context,
    name: SiteName,
    file: Annotated[
        Path | None, typer.Argument(help="One change or a list as JSON, or - for standard input, in place of flags.")
    ] = None,
    down: Annotated[list[str] | None, typer.Option(metavar="RESOURCE", help="Close a resource. Repeatable.")] = None,
    capacity: Annotated[
        list[str] | None, typer.Option(metavar="RESOURCE=N", help="People an hour. Repeatable.")
    ] = None,
    start: Annotated[str | None, typer.Option("--from", metavar="TIME", help="When it begins. [default: now]")] = None,
    until: Annotated[str | None, typer.Option(metavar="TIME", help="When it ends. [default: when withdrawn]")] = None,
    flight: Annotated[str | None, typer.Option(help="A flight's number.")] = None,
    date: Annotated[str | None, typer.Option(help="Its scheduled date. Leave it out to add a flight.")] = None,
    departure: Annotated[str | None, typer.Option(metavar="TIME", help="Its new time.")] = None,
    cancelled: Annotated[
        bool | None, typer.Option("--cancelled/--not-cancelled", help="Cancel it, or take that back.")
    ] = None,
    never_left: Annotated[
        bool | None, typer.Option("--never-left", help="The cancelled flight was due to have landed, but never left.")
    ] = None,
    passengers: Annotated[int | None, typer.Option(help="Its passengers.")] = None,
    seats: Annotated[int | None, typer.Option(help="Its seats.")] = None,
    loss: Annotated[float | None, typer.Option(help="What an attack on it costs.")] = None,
    terminal: Annotated[str | None, typer.Option(help="Its terminal.")] = None,
    risk_level: Annotated[str | None, typer.Option(help="A level that may use other teams for a while.")] = None,
    team: Annotated[list[str] | None, typer.Option(help="A team that this level may use. Repeatable.")] = None,
    arrivals_factor: Annotated[float | None, typer.Option(help="1.2 is 20% more people than forecast.")] = None,
    waiting: Annotated[
        list[str] | None, typer.Option(metavar="RESOURCE=N", help="People in line now. Repeatable.")
    ] = None,
    marshal: Annotated[str | None, typer.Option(help="A marshal's id.")] = None,
    absent: Annotated[
        bool | None, typer.Option("--absent/--not-absent", help="He is sick or away, or can work after all.")
    ] = None,
    at_base: Annotated[str | None, typer.Option(metavar="TIME", help="When he is back from being stranded.")] = None,
    origin: Annotated[str | None, typer.Option(help="At a marshal site, the airport that the flight leaves.")] = None,
    destination: Annotated[str | None, typer.Option(help="Where a new flight lands.")] = None,
    arrival: Annotated[str | None, typer.Option(metavar="TIME", help="When it lands, local to there.")] = None,
    required: Annotated[
        bool | None, typer.Option("--required/--not-required", help="It must have a marshal, or need not.")
    ] = None,
    as_of: Annotated[
        str | None, typer.Option(metavar="TIME", help="Marshals' legs that have left by then stay. [default: now]")
    ] = None,
    note: Annotated[str | None, typer.Option(help="The reason, for the record.")] = None,
    by: By = None,
    what_if: Annotated[bool, typer.Option("--what-if", help="Only report what it would cost.")] = False,
    wait: Annotated[float, typer.Option(min=0, max=300, help="Seconds to wait for the cost.")] = 25,
    idempotency_key: Annotated[str | None, typer.Option(help="With the same key, a repeat makes nothing new.")] = None,
    whole: AsJson = False,
    url: Url = USUAL_URL,
) -> None:
    """Post a change. Its id goes to standard output, and what it costs and does to standard error.

    \b
    A machine is down:  --down ct-scanner --from 2027-03-12T14:00 --until 2027-03-12T16:00
    It is repaired:     use `watchbill site repair`, since a capacity would overrule the shifts
    A flight is late:   --flight XA101 --date 2027-03-12 --departure 2027-03-12T08:45
    It is cancelled:    --flight XA101 --date 2027-03-12 --cancelled
    One is added:       --flight XC900 --departure 2027-03-12T15:30 --passengers 140

    \b
    At a marshal site, a flight is late or cancelled in the same way, and:
    A marshal is sick:  --marshal M01 --absent --until 2027-03-14T00:00
    He was stranded:    --marshal M01 --at-base 2027-03-13T09:00
    A flight needs one: --flight XA1 --date 2027-03-12 --required
    One is added:       --flight XA90 --origin DAL --destination HOU --departure TIME --arrival TIME
    """
    fields = {flag: context.params[flag] for flag in _AS_THEY_ARE} | {"from": start, "teams": team or None}
    fields["capacity"] = _counts("--capacity", [*(capacity or []), *(f"{each}=0" for each in down or [])])
    fields["waiting"] = _counts("--waiting", waiting or [])
    fields["min_coverage"] = None if required is None else int(required)
    body = _body(file, fields, {"note": note, "by": by, "as_of": as_of, "what_if": what_if or None})
    if file is None and len(body.get("capacity", ())) > 1:  # Each resource can then be repaired by itself.
        body = [body | {"capacity": {resource: rate}} for resource, rate in body["capacity"].items()]
    key = idempotency_key or secrets.token_hex(8)
    with site_at(url, name) as site:
        try:
            made = site.change(body, wait=wait, idempotency_key=key)
        except Problem as problem:
            if problem.code == "unavailable" and not what_if:
                tell(f"watchbill: the change may have been made. To repeat it safely, add --idempotency-key {key}")
            raise
    if whole:
        files.write(None, as_json(made))
        return
    warn(made["warnings"])
    report = [line for day in made["days"] or [] for line in impact_lines(day)]
    if made["days"] == []:
        # A marshal site lists its issued days even if the others were not solved in time.
        is_roster = any("as_of" in each for each in made["changes"])
        report = [f"No {'issued' if is_roster else 'loaded'} day is different."]
    if made["what_if"]:
        say([*report, "This was a what-if, so nothing has changed."])
        return
    print(made["id"], flush=True)
    for line in report or ["The change is in force. `watchbill site day` shows its plan once that is solved."]:
        tell(line)


def list_changes(name: SiteName, url: Url = USUAL_URL, whole: AsJson = False) -> None:
    """List the changes that are in force or still to come."""
    with site_at(url, name) as site:
        changes = site.changes()
    if whole:
        files.write(None, as_json(changes))
        return
    say(map(change_line, changes))


def withdraw(
    name: SiteName,
    change_id: Annotated[str, typer.Argument(metavar="ID", help="Its id.")],
    by: By = None,
    url: Url = USUAL_URL,
) -> None:
    """Withdraw a change, from now on."""
    if not change_id:
        give_up("ID cannot be empty.")
    with site_at(url, name) as site:
        site.withdraw(change_id, by=by)


def repair(
    name: SiteName,
    resource: Annotated[str, typer.Argument(metavar="RESOURCE", help="Its id.")],
    by: By = None,
    url: Url = USUAL_URL,
) -> None:
    """Withdraw the changes that close a resource now. Its shifts and other changes then hold again."""
    with site_at(url, name) as site:
        closures = (each for each in site.changes() if _capacity(each).get(resource) == 0)
        changes = [each for each in closures if each.get("begun")]
        if not changes:
            detail = f"No change in force closes {resource!r}. `watchbill site changes` lists them."
            raise Problem("invalid_request", detail)
        for each in changes:
            if len(_capacity(each)) > 1:
                detail = f"The change {each['id']} sets other resources too. Post those again, and then withdraw it."
                raise Problem("invalid_request", detail)
        for each in changes:
            site.withdraw(each["id"], by=by)
            say([f"Withdrew {change_line(each)}"])


def _capacity(change: Mapping[str, Any]) -> dict[str, int]:
    return change.get("capacity") or {}


def _counts(flag: str, entries: list[str]) -> dict[str, int] | None:
    counts = {}
    for resource, _, count in (entry.rpartition("=") for entry in entries):
        if not (resource and count.isdecimal()) or resource in counts:
            give_up(f"{flag}: This should be like ct-scanner=300, and name each resource once.")
        counts[resource] = int(count)
    return counts or None


def _body(file: Path | None, fields: dict[str, Any], common: dict[str, Any]) -> Any:
    """Return the change of the flags, or the file's changes. Each gets the `common` fields."""
    fields, common = ({name: each for name, each in given.items() if each is not None} for given in (fields, common))
    if bool(fields) == (file is not None):
        give_up("give the change either as a file or by flags, such as --down or --flight. --help has examples")
    if isinstance(sent := files.read_json(file) if file else fields, dict):
        return sent | common
    if not (isinstance(sent, list) and all(isinstance(each, dict) for each in sent)):
        give_up(f"{file} should hold a JSON object, or a list of them")
    return [each | common for each in sent]
