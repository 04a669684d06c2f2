"""A rewrite of the store's file that fails. Those that succeed are in `tests/watchbill/service/test_files.py`."""

from app.store.jobs import Jobs
from app.store.scrubber import Scrubber
from testbed.service import eventually
from tests.support import jobs
from tests.support.stores import embedded, on_disk, record


def test_a_rewrite_that_fails_is_reported_and_is_still_due(tmp_path, caplog):
    caplog.set_level("INFO", "watchbill")
    with embedded(tmp_path) as (_, store):
        secret = record(store, job_id := jobs.job_in("succeeded", store))["secret"]
        Jobs(store, jobs.OWNER).erase(job_id)
        # A folder has the name that the new file would get.
        (base,) = tmp_path.rglob("*.1.base.*")
        base.with_name(base.name.replace(".1.", ".2.")).mkdir()
        scrubber = Scrubber(store)
        caplog.clear()
        eventually(lambda: scrubber.sweep() or caplog.messages)
        assert caplog.messages == ["erased data may still be in the store's files"]
        assert "the rewrite failed" in caplog.records[0].fields["cause"]
        assert secret in on_disk(tmp_path)
        assert store.redis.exists("watchbill:leftovers")
