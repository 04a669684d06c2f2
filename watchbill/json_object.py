"""The type of a JSON object. It lives in `watchbill`, so that the library needs nothing of `app`."""

from typing import Any

Json = dict[str, Any]
