"""The bodies of requests and answers that span every kind of game."""
