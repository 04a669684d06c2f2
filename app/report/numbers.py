"""Numbers as a page shows them."""

import math


def figure(value: float) -> str:
    """Format a number to three or four digits, without an exponent where that is readable."""
    if 1000 <= abs(value) < 1e12:
        return f"{value:,.0f}".replace("-", "−")
    return (f"{value:.4g}" if abs(value) >= 1 else f"{value + 0.0:.3g}").replace("-", "−")


def percent(share: float) -> str:
    return f"{100 * share:.0f}%" if 0.095 <= share <= 0.995 or share in (0, 1) else f"{100 * share:.1f}%"


def axis_top(most: float) -> float:
    """Return a round number at or above `most`, whose half is round too."""
    if most <= 0:
        return 1
    unit = 10.0 ** math.floor(math.log10(most))
    return next(step * unit for step in (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10, 12) if step * unit >= most)
