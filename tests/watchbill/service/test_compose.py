"""Runs the compose file's commands as separate processes on loopback, with the system's Redis."""

import json
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import httpx
import yaml

from benchmarks.service import COMMAND, environment, eventually
from tests.support import instances

ROOT = Path(__file__).parents[3]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return str(probe.getsockname()[1])


def test_the_store_is_private_and_the_api_needs_a_key():
    assert "ports" not in SERVICES["redis"]
    assert SERVICES["api"]["environment"]["WATCHBILL_API_KEYS"].startswith("${WATCHBILL_API_KEYS:?")


def test_two_apis_and_two_workers_share_one_redis(tmp_path, system_program):
    store, ports = free_port(), [free_port(), free_port()]
    variables = environment(redis_url=f"redis://127.0.0.1:{store}/0", api_keys="ops:key")
    commands = [
        [system_program("redis-server"), *SERVICES["redis"]["command"][1:], "--bind", "127.0.0.1", "--port", store]
    ]
    for port in ports:
        local = {"0.0.0.0": "127.0.0.1", "8000": port}
        commands += [
            COMMAND + [local.get(word, word) for word in SERVICES[name]["command"]] for name in ("api", "worker")
        ]
    with ExitStack() as stack:
        for command in commands:
            process = stack.enter_context(
                subprocess.Popen(command, cwd=tmp_path, env=variables, stdout=subprocess.DEVNULL)
            )
            stack.callback(process.terminate)
        http = stack.enter_context(httpx.Client(headers={"Authorization": "Bearer key"}, timeout=70, trust_env=False))
        first, second = (f"http://127.0.0.1:{port}" for port in ports)
        eventually(lambda: "watchbill_workers 2" in http.get(f"{first}/metrics").text)
        path = http.post(f"{first}/v1/jobs", json={"game": instances.checkpoint()}).headers["Location"]
        assert http.get(f"{second}{path}?wait=60").json()["status"] == "succeeded"
        assert http.put(f"{first}{path}/deployments/a").json() == http.put(f"{second}{path}/deployments/a").json()
        (check,) = (line for line in (ROOT / "Dockerfile").read_text().splitlines() if line.startswith("    CMD"))
        script = json.loads(check.removeprefix("    CMD"))[2].replace("8000", ports[0])
        assert subprocess.run([COMMAND[0], "-c", script], timeout=30).returncode == 0
