"""Flight tables to games."""
