"""Problems, settings, logs, time zones and arrays: what every other layer may use."""

from watchbill.json_object import Json

__all__ = ["Json"]
