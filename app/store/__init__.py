"""The only package that knows the Redis keys and the stored format."""

FORMAT = 5
"""The version of a job's record, and of the plan in it. Every later release opens every earlier version."""
