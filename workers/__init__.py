"""The RQ worker, and the path from a valid request to an audited result."""
