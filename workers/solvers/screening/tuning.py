"""Tuning constants of the screening solvers. None of these can make a value or a bound wrong."""

# Knots

SHORT_LINE = 12
"""A line with no more points is all knots from the start: a larger first LP against fewer rounds."""
RULED_STRIDE = 3
"""Where rules make several such lines, too long together, one point in this many is: the same trade."""
LONG_LINE, FIRST_PIECES = 100, 4
"""A line with more points starts in this many pieces: the same trade."""
MOST_PIECES = 3
"""One round cuts an interval into at most this many: fewer rounds against knots that were not needed."""
SIGNIFICANT_REGRET = 1e-3
"""Intervals with less than this share of the worst regret get no share of the tolerance: fewer knots, more rounds."""
LOPSIDED = 0.9
"""If even cuts leave this share of the points on one side, the middle point becomes a knot too: one knot
against rounds."""
LIKELY_TEAMS = 10
"""Of each neighbour's best teams, those that a knot starts a round with: a smaller LP against further rounds."""
BLENDING_SHARE = 0.4
"""Of the gap, what the knots may cost. More means fewer knots, and less left for making totals whole."""
SLACK_BLENDING_SHARE = BLENDING_SHARE / 10
"""The same in a slack window: more knots against its joining the binding ones for no reason."""
TANGENTS_WITHIN = 20
"""Within this many gaps of the LP's value, the bound by tangents is tried: its cost against a further round."""

# Binding and slack windows

FEW_CATEGORIES = 150
"""Up to here all windows are solved together: one larger LP against the search for the binding ones."""
AIM_ABOVE = 2e-3
"""Slack windows aim this share above the worst cases. More costs spare capacity; less caps the binding windows."""
KEEPING_UP = 50
"""A window joins the binding ones unless it gets one part in this many of that way: a larger LP against true prices."""
ROUNDS_ALONE = 5
"""Column generation rounds before slack windows that hold the value back are drawn in: small LPs against
wasted ones."""
SLACK_ROUNDS, SLACK_GAP_DIVISOR = 8, 50
"""A slack window's own rounds, and how much finer its gap is: time there against its joining the binding ones."""
SLIGHT = 1e-4
"""The weight of spare capacity beside a program's own objective. More may cost value; less is lost in tolerance."""
THREADS = 2
"""For slack windows. Half their time is in native code, so more would only wait for the interpreter."""

# Outages and rushes

BUSY_RANK = 3
"""An ordinary busy window is the one that a window in this many exceeds: longer rushes against ordinary peaks."""
RUSH_PEOPLE, RUSH_EXPOSURE, RUSH_STAKE = 1.3, 1.5, 1.3
"""A rush has this many times its people, its exposure or its highest stake: milder rushes against slower days."""
THIN_CAPACITY = 1.3
"""A window in which this many times less than usual may be planned has an outage: the same trade."""
FEW_WINDOWS = 8
"""In a small game with fewer, every window is taken for a rush: its worst case against a solve for each."""
MOST_TIERS = 8
"""At the last, all disruptions that are left are set aside at once: their order against time."""
TIER_GAP = 1e-3
"""No tier after the first is solved to a smaller gap: the last of its worst case against time."""
VALUE_SHARE, TIER_SHARE = 3 / 4, 1 / 3
"""Of the time left, what closing the value's gap and then each tier's may take: those against the later tiers."""

# Whole totals

DISTANCE = 0.1
"""The cost of a person moved from the LP's totals, where 1 is the dearest place: nearness against priced capacity."""
LAST_RESORT = 2
"""The cost of a person taken off a team that holds a level at its cap. It outweighs any gain."""
LEANING = 0.95
"""Where capacity is free, how much of a rounding's cost a stronger team may outweigh. At 1 totals would drift."""
SURROUNDING, MOST_OWED = 6, 2
"""Sets of totals that column generation starts with, and how far each may stray: a larger hull against more rounds."""
UNUSED_ROUNDS = 4
"""Rounds for which unused totals stay in the hull: a smaller LP against finding them again."""
NEAR_REPLY_SHARE = 8
"""Nearby totals will do if they gain one part in this many of the best's: like staffing in each draw against rounds."""

# Queues

FIRST_SECONDS = 2
"""For the integer program over queues: better queues against a quick answer."""
LONGER_SHARE = 1 / 15
"""Of the time left, for a second such program. It pays only under a generous time limit."""
QUEUE_REACH, DEAR_SHARE = 2, 1 / 4
"""That program moves a queue this far, and opens cells that cost this share of a penalty: its size against
its reach."""
STEERING, STEERING_STEPS = 0.25, (-64, -32, -16, -8, -4, 0, 2, 4, 8, 16)
"""A place in a queue costs this share more at each of these distances from the LP's queue: keeping near it against
taking what is cheap now."""
FREE_PLACE = 1e-3
"""Of the dearest place in a queue, what any costs at least: no queue for nothing against the LP's own prices."""
ROLLING_WITHIN, ROLLING_SECONDS = 0.1, 1
"""Of the dearest place, what an integer solver may leave in a window, and its time there: value against time."""
BACKING_OFF = (0, 0.004, 0.016, 0.064)
"""Shares by which windows aim under the LP's worst cases, tried in turn. Less may leave queues that the last
windows must pay for; more gives value away."""
FEW_PEOPLE, FEW_QUEUES = 400, 3
"""Up to either, branch and bound runs to the end. Beyond both it could not in any time limit."""
NEAR_ENOUGH = 1e-3
"""The gap at which it gives up there: the last of the value against the whole time limit."""
DAY_CELLS, DAY_PEOPLE = 200, 2000
"""Games up to both get a bound from mixing days. Larger ones converge slowly, and their LP's bound is
nearly as good."""
DAY_ROUNDS, DAY_SECONDS = 150, 3
"""The effort for that bound: its tightness against the time to answer."""

# Shortfalls

SHORTFALL_SECONDS = 5
"""For the fewest posted places: a proof that none could be saved against a quick refusal. Those given are enough."""

# Spare capacity

UNLIKELY = 1e-3
"""Added to every prior, so that a level with probability 0 gets some. More takes it from likelier levels."""
EXCESS_COST = 20
"""Of a person past a `spare_share`, in the most that a person's checks can merit: a firm limit against precision."""
UPGRADE_EFFORT, UPGRADE_OVERHEAD = 50_000_000, 3000
"""Array entries for all last moves, about a second, and one move's fixed cost: idle places against time
past the limit."""

# Baselines

SAMPLES = 1000
"""From which RAND's value is estimated, as in Sinha 2018: its accuracy against time."""
MGA_FIRST_LEAVES, MGA_MOST_VARIABLES = 4, 2_000_000
"""MGA's hull starts this small, and doubles up to this size: its value against time and memory."""
