"""The supervisor behind `watchbill serve`, `watchbill worker` and `watchbill store`."""


class CannotStart(Exception):
    """Its arguments are lines that say what to change."""
