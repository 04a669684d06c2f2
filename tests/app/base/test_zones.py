import os
import subprocess
import sys
from importlib.resources import files


def test_a_tables_times_are_converted_by_the_tzdata_package_whatever_the_system_has(tmp_path):
    (tmp_path / "America").mkdir()
    (tmp_path / "America" / "Vancouver").write_bytes(files("tzdata.zoneinfo").joinpath("Asia/Tokyo").read_bytes())
    (table := tmp_path / "flights.csv").write_text("flight,departure\nXA1,2026-12-21T20:00Z\n")
    flags = ["--timezone", "America/Vancouver", "--lead-minutes", "30", "--spread-minutes", "0"]
    command = [sys.executable, "-m", "watchbill", "timetable", "screening", table, *flags]
    done = subprocess.run(command, env=os.environ | {"PYTHONTZPATH": str(tmp_path)}, capture_output=True, check=True)
    # British Columbia has stayed on UTC-7 since March 2026, so the flight leaves at 13:00.
    assert b'"id":"12:00"' in done.stdout.replace(b" ", b"")
