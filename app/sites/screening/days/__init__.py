"""A day's plan: its game, its queues, the odds and sheets that are in force, and the passing of time."""
