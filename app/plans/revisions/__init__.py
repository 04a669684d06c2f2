"""From a solved job and what has changed since, to the request of its revision."""
