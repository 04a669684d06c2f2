"""What the routes stand on: access, bodies, problems, waiting and heavy work."""
