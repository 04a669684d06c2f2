"""The HTTP routes. Each parses its request, calls a service and builds the response."""
