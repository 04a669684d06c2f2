"""Which rows of a table are flights of the chosen day and airport, and when they fly."""
