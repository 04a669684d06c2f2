"""The client of a site, against a real service."""

import threading
from contextlib import contextmanager
from datetime import datetime, time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx
import pytest

from app import examples
from tests.support.hints import fits
from tests.support.site_examples import WEEKLY, day_in, tidy_client
from watchbill import Client, Problem, types


@pytest.fixture
def client(service):
    with tidy_client(service) as client:
        yield client


@pytest.fixture
def site(client):
    site = client.site("a site?")
    site.put(examples.site("small"))
    site.load_table(WEEKLY.encode(), days=5)
    return site


@contextmanager
def lossy_proxy(service, losses):
    """Passes calls on. While `losses` has entries, each replaces an answer: a status, or None to hang up."""

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            answer = httpx.request(self.command, service.url + self.path, content=body, headers=dict(self.headers))
            status = losses.pop(0) if losses else answer.status_code
            if status is not None:
                self.send_response(status)
                for name in {"content-type", "etag"} & answer.headers.keys() if status == answer.status_code else ():
                    self.send_header(name, answer.headers[name])
                self.end_headers()
                self.wfile.write(answer.content)

        do_GET = do_POST = do_DELETE = relay

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as proxy:
        threading.Thread(target=proxy.serve_forever, args=[0.01], daemon=True).start()
        try:
            with Client(f"http://127.0.0.1:{proxy.server_port}") as client:
                yield client
        finally:
            proxy.shutdown()


def test_every_answer_fits_its_type_and_dates_may_be_objects(client, site):
    day = day_in(2)
    six, seven = (datetime.combine(day, time(hour)) for hour in (6, 7))
    outage = {"capacity": {"scanner": 0, "dog": 0}, "from": six, "until": seven}
    tried = site.what_if([outage])
    assert (tried["id"], site.changes()) == (None, [])
    made = site.change([outage, {"flight": "XA205", "date": day, "cancelled": True}], wait=60)
    sheet = site.sheet(six)
    assert {row["flight"] for row in sheet["rows"]} == {"XA101", "XB310"}
    assert {row["team"] for row in sheet["rows"] if row["risk_level"] == "high"} == {None}
    assert site.sheet_csv(six).count(b"\n") == len(sheet["rows"]) + 1
    assigned = site.assign([{"id": "p", "flight": "XA 0101", "risk_level": "low"}, {"barcode": "torn"}])
    assert [(bool(each["team"]), "error" in each) for each in assigned] == [(True, False), (False, True)]
    for answer, hint in [
        (site.settings(), types.SiteDetails),
        (client.sites(), list[types.SiteStatus]),
        (tried, types.ChangesMade),
        (made, types.ChangesMade),
        (site.changes(), list[types.SiteChange]),
        (site.day(day), types.SiteDay),
        (sheet, types.Sheet),
        (assigned, list[types.SiteAssignment]),
        (site.record(), list[types.SiteEvent]),
        (site.audit(), types.Audit),
    ]:
        assert answer
        assert fits(answer, hint), hint
    assert site.record(day) == site.record(until=day_in(-2)) == []
    site.withdraw(made["id"])
    assert site.changes() == []
    assert site.sheet(six, version=1) == sheet != site.sheet(six)


def test_flights_come_from_a_path_with_a_saved_reading_or_from_a_list(site, tmp_path):
    (table := tmp_path / "flights.csv").write_text(WEEKLY.replace("departure", "zzz"))
    loaded = site.load_table(table, reading={"column": ["departure=zzz"]}, where=["flight!=XA205"], date=day_in(3))
    assert (loaded["flights"], fits(loaded, types.FlightsLoaded)) == (2, True)
    flights = [{"flight": "XC1", "departure": datetime.combine(day_in(9), time(9)), "passengers": 10}]
    with pytest.raises(Problem, match="needs_confirmation"):
        site.load_flights(flights, dates=[day_in(3)])
    dates = site.load_flights(flights, dates=[day_in(3)], confirm=True)["dates"]
    assert [run["first"] for run in dates] == [str(day_in(3)), str(day_in(9))]


def test_a_call_whose_answer_is_lost_is_repeated_and_done_once(service, site):
    with lossy_proxy(service, losses := [None, 502]) as client:
        flaky = client.site(site.name)
        made = flaky.change({"capacity": {"dog": 5}})
        assert [each["id"] for each in site.changes()] == [made["id"]]
        for call in (lambda: flaky.withdraw(made["id"]), flaky.delete):
            losses.append(None)
            call()
    assert (losses, site.exists()) == ([], False)


def test_a_watch_yields_each_new_sheet_and_outlasts_an_outage(service, site, monkeypatch):
    monkeypatch.setattr("watchbill.site._PAUSE", 0)
    monkeypatch.setattr("watchbill.site.LONGEST_WAIT", 0.2)
    at, problems = f"{day_in(1)}T06:00", []
    assert list(site.watch_day(day_in(1), timeout=0.5)) in ([], [site.day(day_in(1))])
    with lossy_proxy(service, losses := []) as client:
        quiet = client.site(site.name).watch_sheet(at, timeout=60)
        told = client.site(site.name).watch_sheet(at, timeout=60, on_problem=problems.append)
        first = next(quiet)
        assert first == next(told) == site.sheet(at)
        problems.clear()
        losses += [None, 503]
        assert (next(told), [each.code for each in problems]) == (first, ["unavailable"] * 2)
        losses += [None, 503]
        threading.Timer(0.5, site.change, [{"capacity": {"dog": 0}}]).start()
        assert next(quiet)["version"] == first["version"] + 1
    with pytest.raises(Problem, match="no_flights"):
        next(site.watch_day(day_in(30)))
