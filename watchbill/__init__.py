"""Watchbill turns a security game into a randomised plan that people can carry out."""

from app import VERSION as __version__

__all__ = ["__version__"]
