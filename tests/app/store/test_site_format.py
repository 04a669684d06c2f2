"""A site that was stored in any format opens, whole. Each fixture is as a service wrote it: never remake it.

It has the site's keys and its queued job, with a file TYPE/KEY/NAME for each field or member. A sorted set's member is
named by its score. The site's finished jobs are left out, since they expire. `answers.json` is what that release said.
"""

import zipfile
from pathlib import Path

import orjson
import pytest

from app.store.tickets import MAIN, Tickets
from testbed.service import Service
from testbed.sites import set_clock
from tests.support import marshals
from tests.support.sites import TUESDAY, WEDNESDAY, Remote, at, people
from tests.support.stores import store_of


def restore(redis, stored):
    with redis.pipeline(transaction=True) as writes:
        for path, value in stored.items():
            match path.split("/", 2):
                case "hash", key, name:
                    writes.hset(key, name, value)
                case "zset", key, score:
                    writes.zadd(key, {value: int(score)})
                case "set", key, member:
                    writes.sadd(key, member)
        writes.execute()


def has_all_of(answer, earlier):
    """Whether an answer says all that an earlier one did. A later release may add fields."""
    if isinstance(earlier, dict):
        return all(name in answer and has_all_of(answer[name], each) for name, each in earlier.items())
    if isinstance(earlier, list):
        return len(answer) == len(earlier) and all(map(has_all_of, answer, earlier))
    return answer == earlier


def opened(service, name, now):
    """Return a fixture's site, what its release said, and its queued job's id, once the site says the same."""
    with zipfile.ZipFile(Path(__file__).with_name(name)) as archive:
        stored = {name: archive.read(name) for name in archive.namelist()}
    told = orjson.loads(stored.pop("answers.json"))
    (queued,) = {path.split("/")[1].split(":")[2] for path in stored if path.startswith("hash/watchbill:job:")}
    redis, site = store_of(service), Remote(service.http, "stored")
    set_clock(redis, now)
    restore(redis, stored)
    Tickets(redis, MAIN).issue(queued, 60)
    for path, answer in told["calls"].items():
        assert has_all_of(service.http.get(site.path + path).json(), answer), path
    assert has_all_of(site.record()[: len(told["record"])], told["record"])
    return site, told, queued


@pytest.fixture(scope="module")
def alone(tmp_path_factory):
    """A service whose clock the tests may set."""
    with Service(tmp_path_factory.mktemp("stored")) as service:
        yield service


@pytest.fixture
def service(alone):
    yield alone
    alone.http.delete("/v1/sites/stored")
    store_of(alone).delete(*store_of(alone).keys("watchbill:site:*"))


def test_a_stored_checkpoint_answers_as_it_did_and_its_queued_day_finishes(service):
    site, told, queued = opened(service, "format-6-site.zip", at(TUESDAY, "10:22"))
    assert has_all_of(site.assign(told["passengers"]), told["assignments"])
    tally, people_sent = site.record("assigned")[-1], len(told["passengers"])
    assert (tally["count"], tally["scans"]) == (people_sent, 2 * people_sent)

    day = site.day(TUESDAY)  # It is solved again, since its job is gone.
    assert all(has_all_of(day[name], told["day"][name]) for name in ("windows", "shortfalls"))
    assert site.day(WEDNESDAY)["job_id"] == queued
    morning = [row for hour in range(6, 12) for row in site.sheet(at(WEDNESDAY, f"{hour:02}:00"))["rows"]]
    assert set(people(morning, "team")) == {"arch", "scanner"}
    assert set(people(morning, "flight")) == {"XA1", "XA3", "XA4"}
    site.change({"capacity": {"dog": 5}, "until": f"{TUESDAY}T11:00"}, wait=60)
    assert has_all_of(site.sheet(at(TUESDAY, "15:40")), told["calls"][f"/sheet?at={TUESDAY}T15:40"])


def test_a_stored_marshal_site_answers_as_it_did_and_its_queued_day_finishes(service):
    site, told, queued = opened(service, "format-7-site.zip", marshals.at(TUESDAY, "10:12"))
    assert site.day(marshals.THURSDAY)["job_id"] == queued
    assert len(site.sheet(marshals.at(marshals.THURSDAY))["rows"]) == 6
    site.ok("DELETE", f"/changes/{told['absence']}")
    flying = marshals.tours(site.sheet())
    assert (flying[told["absent"]], flying[told["stranded"]], len(flying)) == ("XA5 XA6", "XA3", 3)


def test_a_stored_checkpoint_keeps_its_names_past_loads_and_corrected_entries(service):
    site, told, queued = opened(service, "format-8-site.zip", at(TUESDAY, "10:22"))
    (outage,) = (each for each in told["calls"][f"/days/{TUESDAY}/changes"]["changes"] if "capacity" in each)
    assert (outage["by"], outage["withdrawn_by_name"]) == ("Day shift", "Relief")
    past = [each for each in told["loads"] if each["end"] <= f"{TUESDAY}T10:01"]
    assert has_all_of(site.ok("GET", f"/days/{TUESDAY}/loads", wait=60)["loads"][: len(past)], past)
    site.assign([told["passenger"] | {"risk_level": "high", "correction": 1}])
    counts = site.record("assigned")[-1]["counts"]
    assert [(each["risk_level"], each["count"]) for each in counts if each.get("count")] == [("high", 1)]
    assert site.day(WEDNESDAY)["job_id"] == queued


def test_a_stored_marshal_site_keeps_its_names_and_the_bases_that_changes_touched(service):
    site, told, queued = opened(service, "format-8-marshal-site.zip", marshals.at(TUESDAY, "05:02"))
    delay = site.ok("GET", "/changes")["items"][0]
    assert (delay["by"], delay["bases"], delay["local_departure"][11:16]) == ("Desk", ["DAL"], "10:30")
    assert site.day(WEDNESDAY)["job_id"] == queued
    site.ok("DELETE", f"/changes/{told['delay']}")
    assert [row["departure"][11:16] for row in site.sheet()["rows"]] == ["08:00", "10:00"]
