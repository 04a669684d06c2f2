"""Tables in, and sheets and pages out."""

import csv
import json

from app import examples


def test_a_table_as_a_body_or_an_upload_becomes_a_request_that_solves(service):
    path, params = "/v1/timetables/schedules", {"marshals": "MCI=1"}
    plain = service.http.post(path, params=params, content=examples.TWO_AIRPORTS)
    assert plain.json() == service.http.post(path, params=params, files={"file": examples.TWO_AIRPORTS}).json()
    assert service.solve(plain.json()["game"])["status"] == "succeeded"
    made = service.http.post("/v1/timetables/screening?window_minutes=30", content=examples.ONE_AIRPORT)
    assert "invented" in json.loads(made.headers["Watchbill-Warnings"])[0]
    bad = service.http.post("/v1/timetables/screening", content=examples.ONE_AIRPORT.replace("6:15", "soon")).json()
    assert (bad["errors"][0]["row"], bad["errors"][0]["column"]) == (2, "departure")


def test_ids_stay_text_in_sheets_pages_and_headers(service):
    names = ['=HYPERLINK("x")', "<script>a</script>", "a,\nb ✈"]
    game = {"kind": "targets", "resource_count": 3, "targets": [{"id": name, "loss": 1} for name in names]}
    path = f"/v1/jobs/{service.solve(game)['id']}"
    service.http.put(f"{path}/deployments/a%0D%0A%22")
    sheet = service.http.get(f"{path}/deployments/a%0D%0A%22?format=csv")
    assert sheet.content.startswith(b"\xef\xbb\xbf")
    assert sheet.headers["Content-Disposition"].endswith("a%0D%0A%22.csv")
    assert [post for post, _ in csv.reader(sheet.text.splitlines(True))][1:] == ["'" + names[0], *names[1:]]
    assert "<script" not in service.http.get(f"{path}/report").text
