"""The published algorithms, kept faithful for comparison. They import nothing of `auto`.

Unlike the papers, all solve the windows together. None uses spare capacity, sets an outage aside or takes a `queue`.
"""
