"""The sensitivity of a site's day, as it is sent."""

from datetime import date as Date
from datetime import datetime

from app.games.base import Output
from app.games.trust import Sensitivity


class DaySensitivity(Output):
    """What a day's plan is worth when its inputs are off."""

    date: Date
    """The date."""
    job_id: str
    """The job that last solved the day."""
    valued_from: datetime
    """The time from which the figures count: a checkpoint day's `solved_from`, or a marshal day's `valued_from`."""
    covers: str
    """What the figures cover, in a sentence."""
    value: float
    """The value with the inputs as stated. At a marshal site it follows the repairs, as the day's `value` does."""
    coverable: float | None
    """The same without the flights that nobody free could reach. It is null if there are none."""
    sensitivity: Sensitivity
    """The figures, as in a job's result."""
