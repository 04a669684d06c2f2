"""The embedded store's files, on a real server: what leaves them, and what is done when they are torn or damaged."""

import os
import resource
import shutil
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pytest
from redis import RedisError

from app.base.problems import Problem
from app.store import health
from app.store.connection import job_key
from app.store.jobs import Jobs
from app.store.scrubber import Scrubber
from testbed.service import COMMAND, environment, eventually
from tests.support import jobs
from tests.support.stores import embedded, expire_all, on_disk, tuned
from watchbill.service import CannotStart, appendonly

pytestmark = pytest.mark.slow


def drawn_job(store):
    """Its id, and its secret and its named draw as they are stored."""
    job_id = jobs.job_in("succeeded", store)
    jobs.draws(store, job_id).add("monday", None, b'"%b"' % job_id.encode())
    stored = store.redis.hgetall(job_key(job_id))
    return job_id, [value for name, value in stored.items() if name.startswith((b"secret", b"draw:"))]


def scrub(store, scrubber=None):
    scrubber = scrubber or Scrubber(store)
    eventually(lambda: scrubber.sweep() or not store.redis.exists("watchbill:leftovers"))


def listed(store):
    return {each.id for each in Jobs(store, jobs.OWNER).page(None, 10, None).items}


@pytest.fixture
def stopped(tmp_path):
    """The file of a store that holds two jobs, their ids, and the file's length before the second was submitted."""
    with embedded(tmp_path) as (_, store):
        first, path = drawn_job(store)[0], appendonly.newest(tmp_path / "store")
        between, second = path.stat().st_size, jobs.queued(store)
    return path, first, second, between


def test_what_was_erased_just_before_a_crash_leaves_every_file(tmp_path):
    with embedded(tmp_path) as (_, store):
        (erased, parts), (kept, _) = drawn_job(store), drawn_job(store)
        Jobs(store, jobs.OWNER).erase(erased)
    path = appendonly.newest(tmp_path / "store")
    shutil.copy(path, tmp_path / "store" / "temp-rewriteaof-1.aof")
    path.write_bytes(path.read_bytes() + bytes(10))
    with embedded(tmp_path) as (_, store):
        assert [on_disk(tmp_path).count(part) for part in parts] == [3, 3]
        scrub(store)
        assert not any(part in on_disk(tmp_path) for part in parts)
    with embedded(tmp_path) as (_, store):
        assert jobs.draws(store, kept).find("monday").deployment == kept


def test_an_erasure_during_a_rewrite_gets_a_rewrite_of_its_own(tmp_path):
    with embedded(tmp_path) as (_, store):
        (first, _), (second, parts), scrubber = drawn_job(store), drawn_job(store), Scrubber(store)
        Jobs(store, jobs.OWNER).erase(first)
        scrubber.sweep()
        Jobs(store, jobs.OWNER).erase(second)
        scrub(store, scrubber)
        assert not any(part in on_disk(tmp_path) for part in parts)


def test_what_an_earlier_release_erased_leaves_at_the_start_and_a_torn_files_copy_stays_half_a_day(tmp_path):
    with embedded(tmp_path) as (_, store):
        job_id, parts = drawn_job(store)
        store.redis.delete(job_key(job_id))
        (copy := tmp_path / "store" / "torn-1").touch()
        scrubber = Scrubber(store)
        eventually(lambda: scrubber.sweep() or not any(part in on_disk(tmp_path) for part in parts))
        jobs.job_in("succeeded", store)
        expire_all(store, hours_ago=200)
        scrub(store)
        assert copy.exists()
        os.utime(copy, (0, time.time() - 13 * 3600))
        scrubber.sweep()
        assert not copy.exists()


def test_a_rewrite_is_due_half_a_day_after_an_expiry(store):
    for hours_ago, rewritten in ((11, False), (13, True)):
        jobs.job_in("succeeded", store)
        expire_all(store, hours_ago=hours_ago)
        Scrubber(tuned(store, retention_seconds=10**6)).sweep()
        assert (store.redis.zscore("watchbill:leftovers", "expired") is None) == rewritten


@pytest.mark.parametrize("zeros", [0, 5000])
def test_a_last_write_that_is_torn_anywhere_is_dropped_and_nothing_else(stopped, zeros):
    path, _, _, between = stopped
    whole = path.read_bytes()
    for length in (*range(between + (not zeros), between + 30), *range(between + 30, len(whole), 29), len(whole) - 1):
        path.write_bytes(whole[:length] + bytes(zeros))
        assert appendonly.mend(path.parents[1])
        assert path.read_bytes() == whole[:between]
        (copy,) = path.parents[1].glob("torn-*")
        assert copy.read_bytes() == whole[:length] + bytes(zeros)
        copy.unlink()


@pytest.mark.parametrize(("cut", "zeros"), [(0, 4096), (0, 3 << 20), (2, 2), (100, 4096), (len("*1..$4..EXEC.."), 0)])
def test_a_store_with_a_torn_end_starts_and_says_so(tmp_path, stopped, caplog, cut, zeros):
    path, first, second, _ = stopped
    path.write_bytes(path.read_bytes()[: -cut or None] + bytes(zeros))
    with embedded(tmp_path) as (_, store):
        assert listed(store) == ({first} if cut else {first, second})
        assert health.trouble(store) is None
    assert Path(caplog.records[-1].fields["copy"]).exists()


def overwrite(path, at, damage):
    whole = path.read_bytes()
    path.write_bytes(whole[:at] + damage + whole[at + len(damage) :])


@pytest.mark.parametrize("damage", [bytes(30), b"*1\r\n$9999999\r\n"], ids=["zeros", "a length beyond the end"])
@pytest.mark.parametrize("step", [0, 1])
def test_damage_before_the_end_is_refused_with_steps_that_work(tmp_path, stopped, damage, step):
    path, first, _, between = stopped
    overwrite(path, between, damage)
    before = path.read_bytes()
    with pytest.raises(CannotStart) as refusal, embedded(tmp_path):
        pass
    assert path.read_bytes() == before
    subprocess.run([line for line in refusal.value.args if line.startswith("  ")][step], shell=True, check=True)
    with embedded(tmp_path) as (_, store):
        assert listed(store) == [set(), {first}][step]
    assert before in on_disk(tmp_path)


@pytest.mark.parametrize("part", ["*.base.rdb", "*.manifest", "no manifest"])
def test_damage_to_another_file_is_refused(tmp_path, stopped, part):
    folder = stopped[0].parent
    if part == "no manifest":
        next(folder.glob("*.manifest")).unlink()
    else:
        overwrite(next(folder.glob(part)), 20, bytes(30))
    with pytest.raises(CannotStart, match="files are damaged"), embedded(tmp_path):
        pass


def test_serve_prints_each_step_on_a_line_of_its_own(tmp_path, stopped):
    overwrite(stopped[0], 0, b"?")
    command = [*COMMAND, "serve", "--port", "0", "--data-dir", tmp_path]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, timeout=60)
    assert (done.returncode, f"\n  mv {tmp_path}/store " in done.stderr, "check-aof" in done.stderr) == (2, True, False)


@pytest.mark.parametrize("place", [0, 40])
def test_a_draw_that_was_damaged_unseen_is_withheld(tmp_path, place):
    with embedded(tmp_path) as (_, store):
        job_id, _ = drawn_job(store)
    path = appendonly.newest(tmp_path / "store")
    overwrite(path, path.read_bytes().rindex(b"\x28\xb5\x2f\xfd") + place, b"!!")
    with embedded(tmp_path) as (_, store), pytest.raises(Problem, match="is damaged"):
        jobs.draws(store, job_id).find("monday")


def test_a_write_that_ends_the_store_is_not_let_through_again_while_it_would(tmp_path):
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, usual[1]))
    try:
        with embedded(tmp_path) as (server, store):
            job_id, _ = drawn_job(store)
            with suppress(RedisError):
                store.redis.set("large", bytes(2 << 20))
            eventually(lambda: server.keep_running() or "disk is full" in (health.trouble(store) or ""))
            server.keep_running()
            assert "disk is full" in health.trouble(store)
            assert jobs.draws(store, job_id).find("monday").deployment == job_id
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def test_a_socket_that_is_swept_from_the_temporary_folder_is_noticed_and_made_again(tmp_path):
    with embedded(tmp_path / ("long" * 30)) as (server, store):
        job_id, folder = jobs.queued(store), Path(server.url.removeprefix("unix://")).parent
        assert folder.parent == Path(tempfile.gettempdir())
        shutil.rmtree(folder)
        assert (listed(store), health.trouble(store)) == ({job_id}, "The store cannot be reached.")
        eventually(lambda: server.keep_running() or health.trouble(store) is None)
        assert listed(store) == {job_id}
    shutil.rmtree(folder)


def test_the_systems_own_server_can_be_the_embedded_one(tmp_path, system_program):
    with embedded(tmp_path, store_program=system_program("redis-server")) as (_, store):
        assert Path(store.redis.info()["executable"]).name == "redis-server"
        job_id = jobs.queued(store)
        assert (health.misgivings(store), listed(store)) == ([], {job_id})
