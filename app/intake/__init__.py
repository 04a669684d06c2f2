"""From the bytes of a body to a valid request, or to a problem that lists every fault."""
