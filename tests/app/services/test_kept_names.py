"""The names of a kept roster through several revisions, in a real store with no worker."""

import orjson
import pytest

from app.base.problems import Problem
from app.plans.revisions.kept import Kept
from app.services.kept_names import check_name, kept_names, roster_to_keep
from app.store.jobs import Jobs
from tests.support import jobs


def chain(store, *steps):
    """Return the caller's jobs, the last job's record and the names by job.

    Each step is a revision: the name that it keeps, and then those that it issues. The first job has drawn `friday`
    and `saturday`.
    """
    own, job_id = Jobs(store, jobs.OWNER), jobs.job_in("succeeded", store)
    for name in ("friday", "saturday"):
        jobs.draws(store, job_id).add(name, None, b"{}")
    for keep, *issued in map(str.split, steps):
        kept = Kept(name=keep, now=None, started={}, movable={}, removed=[], missed={})
        job_id = jobs.job_in("succeeded", store, revises=job_id, kept=orjson.dumps(kept))
        for name in issued:
            jobs.draws(store, job_id).add(name, None, b"{}")
    return own, own.read(job_id, "kept"), jobs.draws(store, job_id).names_by_job()[1]


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        (["friday b"], "friday"),
        (["friday b", "b c", "c d"], "friday b c"),
        (["friday b", "friday", "friday c", "b"], "friday b c"),
        (["friday b", "saturday c", "c"], "saturday c"),
    ],
    ids=str,
)
def test_a_roster_has_every_name_that_it_was_issued_under_since_it_was_first_kept(store, steps, expected):
    assert kept_names(*chain(store, *steps)) == set(expected.split())


def test_a_revision_keeps_the_issued_roster_unless_another_days_is_named(store):
    own, record, _ = chain(store, "friday b", "b c")
    kept = [roster_to_keep(own, record, keep).name for keep in (None, "friday", "b", "c", "saturday")]
    assert kept == ["c", "c", "c", "c", "saturday"]


def test_a_name_that_another_caller_has_just_issued_is_allowed_and_a_second_new_one_is_not(store):
    own, record, names = chain(store, "friday b")
    check_name(own, record, names, "b", is_new=True)
    with pytest.raises(Problem, match="issued its roster as 'b'"):
        check_name(own, record, names, "c", is_new=True)


def test_a_new_name_is_another_days_only_if_both_names_have_dates(store):
    check_name(*chain(store, "friday"), "2026-12-25", is_new=True)
    dated = chain(store, "2026-12-24")
    check_name(*dated, "second", is_new=True)
    with pytest.raises(Problem, match="another day"):
        check_name(*dated, "2026-12-25", is_new=True)
