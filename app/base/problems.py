"""The one exception that reaches users. It lives in `watchbill`, so that the library needs nothing of `app`."""

from watchbill.problems import CODES, Problem

__all__ = ["CODES", "Problem"]
