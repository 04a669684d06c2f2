"""Checks a Redis URL, and percent-encodes its password if that has not been done.

URL parsers end the password at its first `/`, `?` or `#`, so redis-py would take `redis://ops:123/abc@host` for the
host `ops`. No message here quotes the URL, since it may hold a password.
"""

import re
from urllib.parse import quote, urlsplit


def usable(url: str) -> str:
    """Return the URL in a form that redis-py reads as it was meant. Raises `ValueError` if it is not a Redis URL."""
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise ValueError("must start with redis://, rediss:// or unix://")
    scheme, _, rest = url.partition("://")
    credentials, at, server = rest.rpartition("@")
    for each in (url, f"{scheme}://{quote(credentials, safe=':%')}{at}{server}"):
        if _parses_as_meant(each):
            return each
    raise ValueError("should be like redis://user:password@host:6379/0")


def _parses_as_meant(url: str) -> bool:
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        return False
    if parts.scheme == "unix":
        return ":" not in parts.netloc or "@" in parts.netloc
    # An `@` beyond the host is the true end of the password, unless it is in the value of an option.
    return "@" not in parts.path + parts.fragment + re.sub(r"(^|&)(password|username|\w+_\w+)=[^&]*", "", parts.query)
