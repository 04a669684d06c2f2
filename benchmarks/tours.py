"""What a case's row does not show of a `tours` game: how many tours it has, and how long its certificate takes."""

import subprocess
import time

from testbed import games
from testbed.listing import count_tours
from testbed.service import COMMAND, Service


def national_day(service: Service, seed: int) -> str:
    game, path = games.national_day(seed), service.directory / "certificate.json"
    job = service.solve(game)
    path.write_bytes(service.http.get(f"/v1/jobs/{job['id']}/certificate").raise_for_status().content)
    began = time.perf_counter()
    subprocess.run([*COMMAND, "verify", str(path)], check=True, capture_output=True)
    seconds = time.perf_counter() - began
    return (
        f"The national day has {count_tours(game):,} tours. `watchbill verify` passes its certificate of "
        f"{path.stat().st_size / 1e6:.0f} MB in {seconds:.1f} s"
    )
