"""A screening strategy at the lane: a team for each person who comes, and the lines that form. It needs no worker."""
