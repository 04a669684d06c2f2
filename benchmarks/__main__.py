"""`make bench` and `make bench-full`. Results go to benchmarks/results/."""

import argparse
import json
import tempfile
from dataclasses import asdict
from pathlib import Path

from benchmarks import attacker_error, extras, lane, observer, output, tours
from benchmarks.cases import CASES, Case
from benchmarks.measure import Row, run_case
from testbed.service import Service

RESULTS = Path(__file__).with_name("results")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--full", action="store_true", help="every case, and longer for the baselines")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--limit", type=float, help="least seconds for a baseline (default: 6, or 20 with --full)")
    parser.add_argument("--only", default="", help="the series whose name holds this; or `lane`, `observer` or `trust`")
    parser.add_argument("--network", type=Path, help="for the observer: a `schedules` or `tours` request")
    parser.add_argument("--request", type=Path, help="measure only the game of this request")
    arguments, cases = parser.parse_args(), CASES
    if path := arguments.request:
        arguments.only = "Request"
        cases = [Case(arguments.only, path.name, 1, lambda _: json.loads(path.read_bytes())["game"], quick=True)]
    limit = arguments.limit or (20 if arguments.full else 6)

    rows: list[Row] = []
    with tempfile.TemporaryDirectory() as directory, Service(Path(directory)) as service:
        for case in cases:
            if (case.quick or arguments.full) and arguments.only in case.series:
                rows += (
                    measured := run_case(
                        service, case, arguments.seed, max(limit, case.patience * arguments.full), rows
                    )
                )
                print(output.table(measured).splitlines()[-1], flush=True)
        lines = [] if arguments.only else extras.all_of(service, arguments.seed, 3 if arguments.full else 1)
        if arguments.only in ("", "trust"):
            lines += attacker_error.all_of(service, arguments.seed)
        if arguments.full and arguments.only in ("", "Tours"):
            lines.append(tours.national_day(service, arguments.seed))
    if arguments.only in ("", "lane", "observer"):
        network = arguments.network and json.loads(arguments.network.read_bytes())["game"]
        with tempfile.TemporaryDirectory() as directory, Service(Path(directory), workers=2) as service:
            lines += lane.all_of(service, arguments.seed) if arguments.only != "observer" else []
            lines += observer.all_of(service, arguments.seed, network) if arguments.only != "lane" else []
    print(*lines, sep="\n")
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / "results.json").write_text(json.dumps([asdict(row) for row in rows], indent=1))
    (RESULTS / "results.md").write_text("\n".join([output.table(rows), "", *(f"- {line}." for line in lines), ""]))
    if not arguments.only:
        output.plot(rows, RESULTS / "benchmarks.png")
    print(f"Written to {RESULTS}")


if __name__ == "__main__":
    main()
