"""The supervisor behind `watchbill serve` and `watchbill worker`."""


class CannotStart(Exception):
    """The message says what to change."""
