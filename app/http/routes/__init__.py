"""Routes parse, call and answer."""
