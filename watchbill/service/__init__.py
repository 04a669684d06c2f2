"""The supervisor behind `watchbill serve`, `watchbill worker` and `watchbill store`."""


class CannotStart(Exception):
    """The service cannot start. The arguments are lines of text that say what to change."""
