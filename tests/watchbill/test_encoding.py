"""What a request may be made of."""

import json
from collections import ChainMap
from types import MappingProxyType

import numpy as np
import pytest

from watchbill import Client, Problem, solve
from watchbill.encoding import encode


def guards(loss):
    targets = ({"id": np.str_("a"), "loss": loss}, MappingProxyType({np.str_("id"): "b", "loss": np.array(1)}))
    return ChainMap({"game": {"kind": "targets", "resource_count": np.int64(1), "targets": targets}})


def test_solve_submit_and_draw_take_numpy_values_mappings_and_tuples(service):
    assert solve(guards(np.float32(3)))["value"] == pytest.approx(-0.75)
    with Client(service.url) as client:
        job = client.wait(client.submit(guards(np.float32(3)))["id"])
        assert client.draw(job["id"], np.int32(4), seed=np.uint8(7)) == client.draw(job["id"], 4, seed=7)
        for send in (solve, client.submit):
            with pytest.raises(Problem) as raised:
                send(guards(np.float32("nan")))
            assert [error["pointer"] for error in raised.value.errors] == ["/game/targets/0/loss"]


@pytest.mark.parametrize(
    ("value", "plain"),
    [
        (np.True_, True),
        (np.float32(0.1), 0.1),
        (np.longdouble(2), 2.0),
        (np.array(0.1, np.float16), 0.1),
        (np.array([[0.1, 2]], np.float32), [[0.1, 2.0]]),
        (np.array(["a", "b"]), ["a", "b"]),
        (np.array([np.int8(1), {"a": ()}], object), [1, {"a": []}]),
        ({np.int64(6): (np.arange(2),), 7: None}, {"6": [[0, 1]], "7": None}),
    ],
)
def test_a_value_is_sent_as_it_prints(value, plain):
    assert encode(value) == json.dumps(plain).encode()


@pytest.mark.parametrize("stranger", [{1}, b"a", 1j, np.complex64(1), np.datetime64(1, "ns"), {(1, 2): 3}])
def test_what_is_not_json_is_refused_with_its_place(stranger):
    with pytest.raises(TypeError, match="at /game/a~1b/1 "):
        solve({"game": {"a/b": [np.int64(1), stranger]}})


def test_a_request_that_holds_itself_is_refused():
    request = {"game": []}
    request["game"].append(request)
    with pytest.raises(ValueError, match="holds itself"):
        solve(request)
