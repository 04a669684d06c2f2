"""What callers send to a site."""
