"""Time and memory of `watchbill timetable` on invented tables in the Bureau's layout, of three days and of a month."""

import os
import random
import subprocess
import tempfile
import time
from pathlib import Path

from testbed.service import COMMAND, environment

HEADING = (
    "Year,Month,DayofMonth,FlightDate,Reporting_Airline,Tail_Number,Flight_Number_Reporting_Airline,Origin,"
    "OriginCityName,Dest,DestCityName,CRSDepTime,DepTime,CRSArrTime,Cancelled"
)
FLIGHTS_A_DAY = 20_000
OTHER_COLUMNS = 95


def write(path: Path, days: int) -> None:
    rng, airports = random.Random(0), [f"A{first}{second}" for first in "ABCDEFGHIJ" for second in "ABCDEFGHIJKLMNO"]

    def clock() -> str:
        return f'"{rng.randrange(5, 23):02}{rng.randrange(60):02}"'

    with path.open("w") as file:
        print(HEADING + "".join(f",Other{n}" for n in range(OTHER_COLUMNS)), file=file)
        for row in range(days * FLIGHTS_A_DAY):
            day, (origin, destination) = row % days + 1, rng.sample(airports, 2)
            flight = f'"ZQ","N{rng.randrange(5000)}ZQ","{row // days}"'
            route = f'"{origin}","{origin}ton, XX","{destination}","{destination}ton, XX"'
            others = "".join(f",{rng.randrange(300)}.00" for _ in range(8)) * 6 + "," * (OTHER_COLUMNS - 48)
            times = f"{clock()},{clock()},{clock()},{int(rng.random() < 0.02)}.00"
            print(f"2025,3,{day},2025-03-{day:02},{flight},{route},{times}{others}", file=file)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "flights.csv")
        for days in (3, 30):
            write(table, days)
            for flags in (["screening", "--airport", "AAA"], ["schedules", "--marshals", "300"]):
                command, began = [*COMMAND, "timetable", *flags, str(table), "--date", "2025-03-02"], time.monotonic()
                child = subprocess.Popen(
                    command, env=environment(), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
                )
                _, status, usage = os.wait4(child.pid, 0)
                assert status == 0
                size, seconds = table.stat().st_size / 1e6, time.monotonic() - began
                what = f"{days * FLIGHTS_A_DAY:,} rows, {size:.0f} MB, {flags[0]}"
                print(f"{what}: {seconds:.1f} s, {usage.ru_maxrss * 1024 / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
