"""Runs the compose file's commands as separate processes on loopback, with a folder for its volume."""

import json
import shlex
import subprocess
import zipfile
from contextlib import ExitStack, contextmanager
from pathlib import Path

import httpx
import pytest
import yaml
from redis import Redis

from app.base.settings import Settings
from testbed.service import COMMAND, environment, eventually
from tests.support import instances
from tests.support.stores import embedded, free_port, on_disk
from watchbill.service import CannotStart, appendonly

ROOT = Path(__file__).parents[3]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
OLD_VOLUME = Path(__file__).with_name("redis-7.4-volume.zip")
"""Written by Redis 7.4.7: one job in its base file and one after it. `mondays.json` holds their named draws."""


def filled_in(texts, **settings):
    """Compose fills in variables as a shell does."""
    command = ["sh", "-c", "printf '%s\\n' " + " ".join(f'"{text}"' for text in texts)]
    return subprocess.check_output(command, env=environment(**settings), text=True, stderr=subprocess.PIPE).splitlines()


def variables_of(name, **settings):
    given = SERVICES[name]["environment"]
    return dict(zip(given, filled_in(given.values(), **settings), strict=True))


@contextmanager
def running(name, volume, port=""):
    local = {"0.0.0.0": "127.0.0.1", "8000": port, "/data": str(volume)}
    own = {key: text.replace("/data", str(volume)) for key, text in variables_of(name, api_keys="ops:key").items()}
    command = COMMAND + [local.get(word, word) for word in SERVICES[name]["command"]]
    with subprocess.Popen(command, env=environment() | own, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def passes(check, placeholder, actual):
    return subprocess.run([COMMAND[0], "-c", check[-1].replace(placeholder, actual)], timeout=30).returncode == 0


@pytest.fixture
def old_volume(tmp_path):
    with zipfile.ZipFile(OLD_VOLUME) as archive:
        archive.extractall(tmp_path)
    return tmp_path


def test_only_the_api_is_published_and_only_on_loopback_unless_told_otherwise():
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert filled_in(SERVICES["api"]["ports"]) == ["127.0.0.1:8000:8000"]
    assert filled_in(SERVICES["api"]["ports"], publish="192.0.2.1:81") == ["192.0.2.1:81:8000"]
    with pytest.raises(subprocess.CalledProcessError):
        variables_of("api")


@pytest.mark.parametrize("name", SERVICES)
def test_every_setting_is_passed_through_and_an_unset_one_keeps_its_default(name, monkeypatch):
    given = {field: f"my {field}" for field in Settings.model_fields.keys() - {"embedded_files"}}
    assert variables_of(name, **given) == {f"WATCHBILL_{field.upper()}": text for field, text in given.items()}
    expected = Settings(api_keys="ops:key", redis_url="unix:///data/store.sock")
    for variable, text in variables_of(name, api_keys="ops:key").items():
        monkeypatch.setenv(variable, text)
    assert Settings() == expected


@pytest.mark.long
def test_an_old_volume_is_upgraded_and_then_shared_by_two_apis_and_two_workers(old_volume):
    with pytest.raises(CannotStart) as refusal, embedded(old_volume):
        pass
    steps = [line.strip() for line in refusal.value.args if line.startswith("  docker compose")]
    assert "\n".join(steps) in (ROOT / "CHANGELOG.md").read_text()
    upgrade = shlex.split(steps[-1].removeprefix("docker compose run --rm store "))
    done = subprocess.run(COMMAND + upgrade, env=environment(data_dir=old_volume), capture_output=True, timeout=60)
    assert (done.returncode, b"Jobs in them: 2." in done.stdout) == (0, True)

    ports = [free_port(), free_port()]
    with ExitStack() as stack:
        stack.enter_context(running("store", old_volume))
        eventually((old_volume / "store.sock").exists)
        eventually(lambda: passes(SERVICES["store"]["healthcheck"]["test"], "/data", str(old_volume)))
        for port in ports:
            stack.enter_context(running("api", old_volume, port))
            stack.enter_context(running("worker", old_volume))
        http = stack.enter_context(httpx.Client(headers={"Authorization": "Bearer key"}, timeout=70, trust_env=False))
        first, second = (f"http://127.0.0.1:{port}" for port in ports)
        eventually(lambda: "watchbill_workers 2" in http.get(f"{first}/metrics").text)
        assert "\nwatchbill_store_disk_free_bytes " in http.get(f"{first}/metrics").text
        for job_id, drawn in json.loads((old_volume / "mondays.json").read_text()).items():
            assert drawn.items() <= http.get(f"{first}/v1/jobs/{job_id}/deployments/monday").json().items()

        path = http.post(f"{first}/v1/jobs", json={"game": instances.checkpoint()}).headers["Location"]
        assert http.get(f"{second}{path}?wait=60").json()["status"] == "succeeded"
        assert http.put(f"{first}{path}/deployments/a").json() == http.put(f"{second}{path}/deployments/a").json()
        redis = Redis(unix_socket_path=str(old_volume / "store.sock"))
        secret = redis.hget(f"watchbill:job:{path[-32:]}", "secret")
        assert secret in on_disk(old_volume)
        http.delete(f"{first}{path}")
        (check,) = (line for line in (ROOT / "Dockerfile").read_text().splitlines() if line.startswith("    CMD"))
        assert passes(json.loads(check.removeprefix("    CMD")), "8000", ports[0])
        eventually(lambda: secret not in on_disk(old_volume))


def test_an_upgrade_that_was_interrupted_is_asked_for_again(old_volume):
    (old_volume / "store").mkdir()
    (old_volume / "appendonlydir").rename(old_volume / "store" / "appendonlydir")
    with pytest.raises(CannotStart, match="watchbill store --upgrade"), embedded(old_volume):
        pass


def test_an_upgrade_cuts_nothing_from_a_damaged_file(old_volume):
    (path,) = old_volume.glob("appendonlydir/*.incr.aof")
    damaged = path.read_bytes().replace(b"$5\r\nMULTI", b"$99999\r\nMULTI", 1)
    path.write_bytes(damaged)
    done = subprocess.run([*COMMAND, "store", "--upgrade"], env=environment(data_dir=old_volume), capture_output=True)
    assert (done.returncode, b"files are damaged" in done.stderr) == (2, True)
    assert appendonly.newest(old_volume / "store").read_bytes() == damaged
