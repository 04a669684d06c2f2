"""A Redis of the operator's own: its password, its rights, its settings and its failover."""

from contextlib import ExitStack
from urllib.parse import quote

import pytest
from redis import Redis
from redis.connection import parse_url

from app.base.settings import Settings
from app.store import health
from app.store.connection import Store
from testbed.service import Service, eventually
from tests.support import instances, jobs
from tests.support.stores import own_redis

PASSWORD = "hunter/2+x=="
MANAGED = ["--user", "ops", "on", f">{PASSWORD}", "~*", "resetchannels", "+@all", "-@admin"]
"""No channel and no CONFIG."""


@pytest.mark.parametrize("password", [PASSWORD, "123/abc", "/", "a?b", "a#b", "a[b", "a@b/c", "12?ab=c", "a:b"])
@pytest.mark.parametrize("server", ["host:7/2", "host:7/2?client_name=a"])
def test_a_password_may_be_written_as_it_is_or_encoded(password, server):
    for written in (password, quote(password, safe="")):
        found = parse_url(Settings(redis_url=f"rediss://ops:{written}@{server}").redis_url)
        assert [found[name] for name in ("username", "password", "host", "port", "db")] == [
            "ops",
            password,
            "host",
            7,
            2,
        ]


@pytest.mark.parametrize("url", ["redis://host/0?password=a@b", "unix:///run/a@b.sock", "unix://:a@/run/b.sock"])
def test_a_url_that_is_sound_stays_as_it_is(url):
    assert Settings(redis_url=url).redis_url == url


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["--appendonly", "yes", "--appendfsync", "always", "--user", "ops", "on", "nopass", "~*", "&*", "+@all"], []),
        (["--appendonly", "yes", "--user", "ops", "on", "nopass", "~*", "&*", "+@all"], ["set appendfsync always"]),
        (
            ["--maxmemory-policy", "volatile-lru", *MANAGED],
            ["set appendonly yes and maxmemory-policy noeviction", "whether it has appendfsync always", "a channel"],
        ),
        (["--user", "ops", "on", "nopass", "~*", "&*", "+@all", "-@dangerous"], ["whether it has appendonly", "+info"]),
    ],
)
def test_what_a_server_lacks_is_named_and_jobs_are_stored_all_the_same(tmp_path, system_program, options, expected):
    with own_redis(system_program("redis-server"), tmp_path / "redis", *options) as port:
        store = Store(Settings(redis_url=f"redis://ops:{PASSWORD}@127.0.0.1:{port}"))
        assert all(words in found for words, found in zip(expected, health.misgivings(store), strict=True))
        assert jobs.draws(store, jobs.job_in("succeeded", store)).add("monday", None, b"{}")


def test_a_wrong_password_is_named(tmp_path, system_program):
    with own_redis(system_program("redis-server"), tmp_path / "redis", *MANAGED) as port:
        assert "the password" in health.trouble(Store(Settings(redis_url=f"redis://ops:x@127.0.0.1:{port}")))


@pytest.mark.long
def test_a_service_on_a_managed_redis_warns_deletes_and_follows_a_failover(tmp_path, system_program):
    with ExitStack() as stack:
        options = [*MANAGED, "--repl-diskless-sync-delay", "0"]
        ports = [stack.enter_context(own_redis(system_program("redis-server"), tmp_path / n, *options)) for n in "ab"]
        old, new = (Redis("127.0.0.1", int(port)) for port in ports)
        new.replicaof("127.0.0.1", ports[0])
        (address := tmp_path / "primary").symlink_to("a")  # As a name in the DNS would be.
        service = stack.enter_context(Service(tmp_path, redis_url=f"unix://ops:{PASSWORD}@{address}/socket"))
        before, erased = (service.solve(instances.checkpoint())["id"] for _ in range(2))
        assert service.http.delete(f"/v1/jobs/{erased}").status_code == 204
        eventually(lambda: new.exists(f"watchbill:job:{before}") and not new.exists(f"watchbill:job:{erased}"))

        new.replicaof("no", "one")
        address.unlink()
        address.symlink_to("b")
        old.replicaof("127.0.0.1", ports[1])
        after = eventually(lambda: service.submit(instances.checkpoint()).json().get("id"), 20)
        eventually(lambda: service.job(after).get("status") == "succeeded", 20)
        eventually(lambda: service.http.put(f"/v1/jobs/{before}/deployments/a").is_success, 20)
        assert service.http.get("/readyz").is_success
        log = service.log.read_text()
        assert ("set appendonly yes" in log, "may not use a channel" in log, "hunter" in log) == (True, True, False)
