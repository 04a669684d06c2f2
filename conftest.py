import gc
import os
import shutil
import signal
import time

import pytest
from hypothesis import HealthCheck, settings

from app.base.settings import Settings
from app.store.connection import Store
from testbed.service import Service
from watchbill.service.embedded import Embedded

pytest.register_assert_rewrite("tests.support")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

DEBIAN_PACKAGES = {"chromium": "chromium-headless-shell", "pdftotext": "poppler-utils", "unshare": "util-linux"}
"""The packages that are not named after their programs."""


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """One service with default settings, for tests that do it no harm."""
    with Service(tmp_path_factory.mktemp("service"), workers=2) as running:
        yield running


@pytest.fixture(scope="session")
def store_url(tmp_path_factory):
    """A real store with no worker and no janitor, so that only the test changes it."""
    embedded = Embedded(tmp_path_factory.mktemp("store"), Settings())
    embedded.start()
    Store(Settings(redis_url=embedded.url)).redis.config_set("appendfsync", "no")
    yield embedded.url
    embedded.child.ask_to_stop()
    embedded.child.stop_by(time.monotonic() + 5)


@pytest.fixture
def store(store_url):
    """That store, emptied. Its leases outlast any test."""
    store = Store(Settings(redis_url=store_url, lease_seconds=1000, retention_seconds=5000))
    store.redis.config_set("maxmemory", 0)
    store.redis.flushall()
    yield store
    store.redis.close()


@pytest.fixture(scope="session")
def system_program():
    def find(name):
        if (path := shutil.which(name) or shutil.which(name, path="/usr/sbin")) is None:
            reason = f"{name} is not installed. On Debian, run `apt-get install {DEBIAN_PACKAGES.get(name, name)}`."
            (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
        return path

    return find


@pytest.fixture(scope="module")
def browser(system_program):
    """Real Chromium, which can reach nothing but loopback."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        flags = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server", "--disable-gpu"]
        # The same engine without the browser's own windows, at half the work.
        program = shutil.which("chromium-headless-shell") or system_program("chromium")
        with playwright.chromium.launch(executable_path=program, args=flags) as launched:
            yield launched


def pytest_sessionstart():
    gc.disable()
    # A shell's background job ignores Ctrl-C, and so would the processes that the tests interrupt.
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_finish():
    """What has been loaded stays, so the collector need not walk it again and again."""
    gc.freeze()
    gc.set_threshold(50_000)
    gc.enable()
