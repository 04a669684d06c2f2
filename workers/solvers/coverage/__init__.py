"""One engine for every game that assigns units to sets of targets."""
