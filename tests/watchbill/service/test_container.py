"""A service as in a small container: a read-only root, half a core, and a disk of 24 MB, for a store of 8 MB."""

import os
import random
import subprocess
from contextlib import suppress
from pathlib import Path

import pytest
from redis import Redis, ResponseError

from testbed.service import MEASURING, Service, eventually
from tests.support import instances
from watchbill.service.cores import usable_cores

NAMESPACE = ["unshare", "--user", "--map-root-user", "--mount"]
SCENE = """
data=$1; shift; mkdir "$data"
for folder in /tmp /var/tmp "$PWD"; do mount --rbind "$folder" "$folder"; mount -o remount,bind,ro "$folder"; done
mount -t tmpfs -o size=24m none "$data"
mount -t tmpfs none /sys/fs/cgroup
mkdir /sys/fs/cgroup/cpu
echo 50000 100000 | tee /sys/fs/cgroup/cpu.max > /sys/fs/cgroup/cpu/cpu.max
unset TMPDIR; cd "$PWD"; exec "$@"
"""
NORTH, SOUTH, WEST = ({"Authorization": f"Bearer {owner}"} for owner in "nsw")


@pytest.fixture(scope="module")
def small(tmp_path_factory, system_program):
    if subprocess.run([system_program("unshare"), *NAMESPACE[1:], "true"]).returncode:
        pytest.skip("User namespaces are not allowed here. Enable them, so that `unshare --user true` succeeds.")
    directory = tmp_path_factory.mktemp("small")
    within = ["env", "-u", MEASURING, *NAMESPACE, "sh", "-euc", SCENE, "sh", str(directory / "data")]
    with Service(directory, workers=None, within=within, api_keys="north:n,south:s,west:w") as running:
        running.http.headers.update(SOUTH)
        yield running


def fill(small, owner):
    """Submits jobs of about 200 KB, compressed, until one is refused. Returns the refusal and the others' paths."""
    paths = []
    for number in range(60):
        notes = [random.Random(100 * number + each).randbytes(2000).hex() for each in range(33)]
        request = {"game": instances.odd_cycle(), "about": {"notes": notes}}
        if not (answer := small.http.post("/v1/jobs?wait=60", json=request, headers=owner)).is_success:
            break
        paths.append(answer.headers["Location"])
    return answer, paths


def inside(small, name):
    return Path(f"/proc/{small.process.pid}/root{small.directory}/data/{name}")


def store_of(small):
    """By way of a descriptor, since the whole path is too long for a socket's."""
    return Redis(unix_socket_path=f"/proc/self/fd/{os.open(inside(small, ''), os.O_PATH)}/store.sock")


def gauges(small):
    return {
        line.split()[0]: float(line.split()[-1])
        for line in small.http.get("/metrics").text.splitlines()
        if line[0] != "#"
    }


@pytest.mark.long
def test_it_starts_one_worker_for_half_a_core(small):
    assert len(small.children("worker")) == 1


@pytest.mark.parametrize(
    ("groups", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("1:cpu,cpuacct:/docker/x", {"cpu/cpu.cfs_quota_us": "200000", "cpu/cpu.cfs_period_us": "100000"}, 2),
        ("1:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, 64),
    ],
)
def test_a_quota_is_found_in_either_version_of_control_groups(tmp_path, monkeypatch, groups, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    for name, text in {"proc/self/cgroup": groups, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert usable_cores(tmp_path) == cores


@pytest.mark.long
def test_a_large_upload_needs_no_temporary_file(small):
    table = "flight,departure,remark\n" + "".join(f"ZQ{n},7:00,{'x' * 30_000}\n" for n in range(40))
    assert len(small.http.post("/v1/timetables/screening", files={"file": table}).json()["game"]["targets"]) == 40


@pytest.mark.long
def test_one_owner_stops_at_a_quota_and_a_full_store_still_draws_and_says_why_it_is_not_ready(small):
    targets = [{"id": random.Random(n).randbytes(250).hex(), "loss": 1} for n in range(50)]
    plan = small.submit({"kind": "targets", "targets": targets, "resource_count": 40}, wait=60).headers["Location"]
    refusal, norths = fill(small, NORTH)
    assert (refusal.status_code, "quota of 3,355,443 bytes" in refusal.text) == (413, True)
    assert small.http.put(f"{norths[0]}/deployments/a", headers=NORTH).status_code == 201
    assert (small.solve(instances.odd_cycle())["status"], small.http.get("/readyz").status_code) == ("succeeded", 200)

    refusal, wests = fill(small, WEST)
    assert (refusal.status_code, "memory is full" in refusal.text) == (503, True)
    for name in range(40):
        assert small.http.put(f"{plan}/deployments/{name}").status_code == 201
    assert "memory is full" in small.http.get("/readyz").json()["detail"]
    seen = gauges(small)
    assert 0.8 * 2**23 < seen["watchbill_store_memory_bytes"] < seen["watchbill_store_memory_limit_bytes"] == 2**23
    assert 3_000_000 < seen["watchbill_largest_owner_bytes"] <= seen["watchbill_owner_quota_bytes"]
    assert seen["watchbill_workers"] == 1

    for paths, owner in ((norths, NORTH), (wests, WEST)):
        assert {small.http.delete(path, headers=owner).status_code for path in paths} == {204}
    assert small.http.post("/v1/jobs?wait=60", json={"game": instances.odd_cycle()}, headers=NORTH).status_code == 200


@pytest.mark.long
def test_with_the_disk_full_draws_use_a_reserve_and_then_reads_go_on_and_the_log_names_the_disk(small):
    plan = small.submit(instances.checkpoint(), wait=60).headers["Location"]
    redis = store_of(small)
    eventually(lambda: not redis.exists("watchbill:leftovers"))
    drawn, (server,) = small.http.put(f"{plan}/deployments/monday").json(), small.children("store")
    filler = inside(small, "filler")
    with suppress(OSError):
        filler.write_bytes(bytes(32 << 20))

    def reads_go_on():
        assert [small.http.get(f"{plan}/deployments/monday").json() for _ in range(10)] == [drawn] * 10
        assert small.http.get("/v1/jobs").is_success
        for answer in (small.submit(instances.checkpoint()), small.http.get("/readyz")):
            assert (answer.status_code, "disk is full" in answer.text) == (503, True)

    reads_go_on()
    assert small.http.put(f"{plan}/deployments/tuesday").status_code == 201
    with suppress(ResponseError):  # Days of heartbeats, in a moment.
        eventually(lambda: not redis.set("padding", bytes(40_000)))
    reads_go_on()
    assert "disk is full" in small.http.put(f"{plan}/deployments/wednesday").text
    assert small.children("store") == [server]

    server.kill()
    eventually(lambda: small.children("store") not in ([], [server]) and small.http.get(plan).is_success)
    reads_go_on()

    filler.unlink()
    eventually(lambda: small.http.get("/readyz").is_success)
    assert small.solve(instances.checkpoint())["status"] == "succeeded"
    assert redis.config_get("appendfsync") == {"appendfsync": "always"}
    logged = " ".join(event["message"] for event in small.events())
    assert ("disk is full" in logged, "can lose" in logged) == (True, False)
