"""Teams for the passengers who are at a site's checkpoint now."""
