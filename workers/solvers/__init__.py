"""The algorithms. They see arrays and indices, and know nothing of HTTP, Redis or RQ."""
