"""The HTTP front end, and what it shares with the workers: schemas, the store and draws."""

VERSION = "1.0.0"
