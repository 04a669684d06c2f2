"""A result for people: one HTML page, or a deployment as CSV."""
