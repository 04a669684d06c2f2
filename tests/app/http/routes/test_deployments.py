from concurrent.futures import ThreadPoolExecutor

import pytest

from testbed import games
from tests.support import instances, rules


@pytest.fixture(scope="module")
def draws(service):
    return f"/v1/jobs/{service.solve(games.screening_hour(0, 10), seed=3)['id']}/deployments"


@pytest.mark.parametrize("seed", [0, 5])
def test_a_seed_repeats_in_a_job_and_in_a_draw_and_later_draws_do_not_inherit_the_jobs(service, seed):
    def draw(job, **body):
        return service.http.post(f"/v1/jobs/{job['id']}/deployments", json=body).json()["deployments"]

    def named(job, name):
        return [{"posts": service.http.put(f"/v1/jobs/{job['id']}/deployments/{name}").json()["posts"]}]

    # Any 20 of these 40 posts may be drawn, so no two draws are equal by chance.
    game = {"kind": "targets", "resource_count": 20, "targets": [{"id": f"t{n}", "loss": 1} for n in range(40)]}
    job, twin = service.solve(game, seed=seed), service.solve(game, seed=seed)
    assert job["result"]["deployments"] == twin["result"]["deployments"] == draw(job, seed=seed)
    assert draw(job, seed=seed, count=20) == draw(job, seed=seed, count=20)
    others = [draw(job, seed=seed + 1), draw(job), draw(job), draw(job, seed=None), draw(twin)]
    others += [named(job, "monday"), named(job, "tuesday"), named(twin, "monday")]
    assert len({str(each) for each in [job["result"]["deployments"], *others]}) == 9


def test_many_draws_are_all_legal_and_too_many_are_refused(service, draws):
    game, drawn = games.screening_hour(0, 10), service.http.post(draws, json={"count": 1000}).json()["deployments"]
    assert len(drawn) == 1000
    assert all(rules.is_legal(game, deployment, {}) for deployment in drawn[::10])
    large = service.solve(games.screening_hour(0, 60))["id"]
    assert service.http.post(f"/v1/jobs/{large}/deployments", json={"count": 10_000}).json()["code"] == "too_large"


def test_a_named_draw_happens_once_also_in_a_race(service, draws):
    path = f"{draws}/Montag 06:00 ✈"
    assert service.http.get(path).status_code == 404
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda _: service.http.put(path, params={"window": "hour"}), range(8)))
    assert sorted(answer.status_code for answer in answers) == [200] * 7 + [201]
    assert {answer.content for answer in answers} == {service.http.get(path).content}
    assert service.http.put(path).json()["code"] == "conflict"


def test_one_window_is_drawn_alone_and_a_mistyped_one_names_the_nearest(service):
    path = f"/v1/jobs/{service.solve(instances.checkpoint())['id']}/deployments"
    assert [w["id"] for w in service.http.put(f"{path}/a?window=07:00").json()["windows"]] == ["07:00"]
    assert "'07:00'" in service.http.put(f"{path}/b?window=7:00").json()["detail"]
    assert service.http.post(path, json={"window": "7:00"}).json()["errors"][0]["pointer"] == "/window"


def test_the_pages_of_a_mix_sum_to_one(service):
    page = service.solve(games.marshals(0, 1200, 3000, 2, [40] * 4))["result"]["strategy"]["mix"]
    items = page["items"]
    assert page["next"]
    while page["next"]:
        page = service.http.get(page["next"]).json()
        items += page["items"]
    assert (len(items), sum(item["probability"] for item in items)) == (page["total"], pytest.approx(1))
