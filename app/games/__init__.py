"""The schemas of each kind of game, of its results and of its changes."""
