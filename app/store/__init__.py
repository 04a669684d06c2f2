"""All that knows Redis keys, and the format of what is stored."""

FORMAT = 5
"""The version of a job's record, and of the plan in it. Every later release opens every earlier version."""
