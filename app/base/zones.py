"""Time zones, always from the `tzdata` package. The system's own data may be years older, and would be read first."""

import zoneinfo
from zoneinfo import ZoneInfo, available_timezones

__all__ = ["ZoneInfo", "available_timezones"]

zoneinfo.reset_tzpath(to=())
ZoneInfo.clear_cache()
