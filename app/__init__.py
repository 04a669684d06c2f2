"""The service, in layers, and what it shares with the workers: schemas, plans and the store."""

from watchbill.version import VERSION

__all__ = ["VERSION"]
