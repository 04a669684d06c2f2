"""The values in cells, as people write them: numbers, dates, times, airports and marks."""
