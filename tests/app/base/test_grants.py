import pytest

from app.base.grants import Grant
from app.base.settings import Settings
from tests.support.command import run

OWNERS = "north:n,north/east:e"


@pytest.mark.parametrize(
    ("holder", "grant"),
    [
        ("north/air/base=dal", Grant("north", "draw", "air", base="DAL")),
        ("north/air/marshal=Ann  Lee", Grant("north", "draw", "air", marshal="Ann Lee")),
        ("north/east/air/marshal=m1", Grant("north/east", "draw", "air", marshal="m1")),
        ("north/air", Grant("north", "draw", "air")),
        ("north/east", Grant("north/east", "draw")),
    ],
)
def test_a_draw_key_is_limited_as_written(holder, grant):
    assert Settings(api_keys=OWNERS, draw_keys=f"{holder}:k").grants["k"] == grant


@pytest.mark.parametrize(
    "holder",
    [
        *("north/air/base=", "north/air/marshal= ", "north/air/base", "north/air/M01", "north/air/Base=DAL"),
        *("north/air/bse=DAL", "north/air/base=DAL/marshal=M01", "north/air/base=DAL&marshal=M01", "base=DAL"),
        *("north/base=DAL", "north//base=DAL", "north/east/base=DAL", "west/air/base=DAL", "north/a/b/base=DAL"),
        *("north/air/base=DAL,HOU", "north/air/marshal=M:1", "north/air:k,north/air/base=DAL"),
    ],
)
def test_a_malformed_limit_is_refused(holder):
    with pytest.raises(ValueError, match="draw_keys"):
        Settings(api_keys=OWNERS, draw_keys=f"{holder}:k")


@pytest.mark.parametrize("setting", ["api_keys", "lane_keys"])
def test_a_limit_on_another_kind_of_key_stops_the_service_and_shows_no_key(setting, tmp_path):
    keys = {"api_keys": OWNERS, setting: "north:secret-1,north/air/base=DAL:secret-2"}
    done = run("serve", "--port", "0", "--data-dir", tmp_path, **keys)
    assert (done.returncode, "secret" in done.stderr) == (2, False)
    assert f"WATCHBILL_{setting.upper()}: only a key in WATCHBILL_DRAW_KEYS" in done.stderr
