"""The index of a record's events by sort follows the record, however that changes."""

import pytest

from app.store.record_index import RecordIndex

RECORD, EVERYTHING = "a record", range(2**53)


def add(redis, sorts):
    redis.zadd(RECORD, {f'{{"at":"{score}","event":"{sort}"}}': score for score, sort in sorts.items()})


@pytest.mark.parametrize(
    ("gone", "new"),
    [
        ((0, 0), {5001: "sheet", 5002: "change"}),
        ((0, 2500), {5001: "change"}),
        ((10, 4000), {}),
        ((5000, 5000), {4999: "change"}),
        ((0, 5000), {7: "change"}),
        ((0, 5000), {}),
    ],
    ids=["grown", "expired", "cut in the middle", "cut at the end", "begun again", "emptied"],
)
def test_a_search_finds_what_reading_the_whole_record_would(store, gone, new):
    redis, index = store.redis, RecordIndex()
    sorts = {score: ("change", "sheet", "plan")[score % 3] for score in range(2, 5001, 2)}
    add(redis, sorts)
    assert index.scores(redis, RECORD, ["plan", "change", "plan"], range(6, 18)) == [6, 8, 12, 14]
    redis.zremrangebyscore(RECORD, *gone)
    if new:
        add(redis, new)
    left = {score: sort for score, sort in sorts.items() if not gone[0] <= score <= gone[1]} | new
    assert index.scores(redis, RECORD, ["change"], EVERYTHING) == sorted(s for s in left if left[s] == "change")
    redis.delete(RECORD)
