"""Run by the Python of a fresh install: starts the service, and has it solve every example and run a site."""

import json
import subprocess
import sys
import urllib.request
from datetime import UTC, datetime, timedelta
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("watchbill"))


def run(*arguments: str, given: bytes | None = None) -> bytes:
    return subprocess.run([COMMAND, *arguments], input=given, stdout=subprocess.PIPE, check=True, timeout=120).stdout


serve = [COMMAND, "serve", "--port", "0", "--workers", "1", "--data-dir", "data"]
with subprocess.Popen(serve, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as service:
    try:
        assert service.stdout is not None
        url = service.stdout.readline().split()[3].rstrip(",")
        for path in ("console", "console/main.js", "console/page.css"):
            assert urllib.request.urlopen(f"{url}/{path}", timeout=60).read(), path
        for line in run("example").decode().splitlines():
            name = line.split()[0]
            result = json.loads(run("solve", "-", "--url", url, "--json", given=run("example", name)))
            assert result["status"] == "optimal", name
            print(f"{name}: optimal, {result['value']:.6g}")
        Path("settings.json").write_bytes(run("example", "--site", "small"))
        Path("flights.csv").write_text("flight,departure,days,seats\nXA101,07:30,Mon-Sun,180\n")
        run("site", "create", "town", "settings.json", "--url", url)
        run("site", "load", "town", "flights.csv", "--url", url)
        morning = f"{datetime.now(UTC).date() + timedelta(days=1)}T06:00"
        assert json.loads(run("sheet", "town", "--at", morning, "--url", url))["rows"]
        print("town: a sheet is served")
    finally:
        service.terminate()
