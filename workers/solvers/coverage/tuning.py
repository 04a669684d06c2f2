"""Tuning constants of the coverage solvers. None of these can make a value or a bound wrong."""

# The marginal LP

PROSPECT_ROUNDS = 3
"""Of the bound that needs no LP. Each drops more targets from the LP, and less than the one before."""
CROWDED = 0.8
"""A target gets a conflict row at this share of its limit: rows that never bind against solving again."""
INTERIOR_OPTIONS = 20_000
"""Past this many options an interior point method beats the simplex method, but leaves no warm start."""
SIFTING_RATIO = 8
"""Past that, and with this many options a target, they are priced in as needed: small LPs against several."""
FIRST_ORDER_CHECKS = 60
"""Looks at the first-order method's answer before an exact method takes over: its slow games against wasted steps."""
FIRST_ORDER_NEAR = 1e-2
"""At this gap its loads show which targets need conflict rows: starting again early against doing so twice. From there
on its answers are also made to meet the floors."""
FLOORED_OPTIONS = 10_000
"""With more options on targets that have floors, a near answer of the whole LP is tried before the floors alone: an
early strategy against a second large LP."""
BOTTLENECK_OPTIONS, BOTTLENECK_NEIGHBOURS = 10_000, 0.1
"""With more options, and types that share targets with at most this share of the others, the exact LP is first tried
on the worst targets alone: a descent that may be wasted against a slow LP."""
BOTTLENECK_SAMPLE = 50
"""The types whose neighbours are counted: a true average against time where many types share every target."""
BOTTLENECK_ROUNDS, BOTTLENECK_SHARE = 10, 0.5
"""That LP's rounds, and the share of the targets and of the options that they may take in: wasted rounds against
a slow LP."""
BOTTLENECK_MAKING_WAY = 200
"""A type's options that may give up shares to its worst targets: fewer rounds against larger LPs."""
SATURATION_ROUNDS = 12
"""Of adding rows for targets whose partial strengths overlap: a tight bound against solving again."""
SATURATED = 0.8
"""Past this mean coverage its answer is not used: a quick LP against marginals that can be decomposed."""

# Decomposition

JITTER = 0.3
"""How far a repeated attempt shakes the order of options: variety against the quality of each."""
DEPTH, BRANCHES, TRIES = 6, 8, 60
"""Of one search for a way to run a critical target: coverage kept against time."""
FORCED_STARTS_EACH, FORCED_STARTS = 4, 2000
"""Forced starts in a sweep, for each option and besides. After them it goes on greedily, and loses coverage."""
LOOSE_FORCED_STARTS, FIRM_SPARE = 0.7, 0.05
"""Where most targets have coverage to spare, the forced starts for each option. A target with less to spare is firm."""
MOST_LOOSE_FORCED_STARTS = 15_000
"""The same in all: the last of the coverage against seconds of searches that mostly fail."""
LOOSE_ATTEMPTS, CONCESSIONS = 2, (0.3, 0.2, 0.14, 0.1, 0.07, 0.05, 0.03, 0.01, 0.003, 0.0005)
"""To decompose such marginals. If mending cannot hold their worst case, it aims within each of these shares of it."""
FIRM_ATTEMPTS, FEW_FIRM_OPTIONS = 8, 500
"""To decompose the options on firm targets with no loss, if they are this few: coverage kept against time."""
MENDS, MENDS_A_TARGET = 5000, 300
"""The tries to mend targets that then fall short, in all and for each: coverage kept against time."""
EVENTS_EACH, EVENTS = 20, 100
"""Events in a sweep, likewise. After them the rest of the timeline stays as it is: coverage against a sure end."""
ELBOW_ROOM = (0.7, 0.3)
"""Shares of the space above a target's need that further marginal LPs may fill: one LP each against easier
marginals."""
MANY_TARGETS, RETRIES = 400, 12
"""With more targets in need, LPs are slow, so the same marginals are decomposed this many more times instead."""
HOPELESS = 0.03
"""After losing this share of coverage no other marginals are tried: a lucky attempt against time for columns."""
TANGLED = 6
"""Options with more targets than this, free to overlap, are not decomposed at all, since it would nearly
always fail."""
MOST_ENTRIES = 100_000
"""Deployments join the master one by one only while it stays this small: better mixes against a slower LP."""

# Multiplicative weights

WEIGHTS_FEWEST_TARGETS, WEIGHTS_RUNS = 40, 4
"""With fewer targets in need the master is quick enough alone. With `MANY_TARGETS` it pays to make this many runs."""
WEIGHTS_FIRST_RUN, WEIGHTS_GROWTH = 100, 3
"""Deployments in the first run, and the factor to the next: an early strategy against a good one."""
WEIGHTS_EFFORT, WEIGHTS_OVERHEAD = 4e9, 10_000
"""Matrix entries for the longest run, and one greedy step's fixed cost: its quality against time for the master."""
WEIGHTS_EAGERNESS = 12
"""The size of a step: quick progress against oscillation."""

# Annealing and reweighting

ANNEALING_SWEEPS = (30, 120, 480, 1920)
"""Of its runs: an early strategy against a good one."""
ANNEALING_EFFORT, ANNEALING_OVERHEAD = 4e6, 15
"""For the longest run, moves times the targets of an option and a move's fixed cost: as for `WEIGHTS_EFFORT`."""
DENSE_ENTRIES = 1e7
"""The most for a table of options, or of deployments, by targets: more games against memory."""
CHAINS, KEPT_A_CHAIN = 64, 32
"""Deployments that move together, and how often each joins the mix: even coverage against the length of the mix."""
HOT, COLD, COOLING_SHARE = 0.05, 0.01, 0.7
"""Temperatures, in a unit's share of the weight, and the part of a run between them: freedom to move against waste."""
NEAR_MOVES, FAR_MOVES = 12, 2
"""A move's choices that share a target with the unit's option, and those from anywhere: better moves against more."""
WEIGHT_STEP, WEIGHT_PUSH, MOVES_A_WEIGHING = 1.0, 2.0, 4
"""What a lack of coverage adds to a weight in a sweep, and adds only while it lasts: even coverage against
oscillation. The weights are renewed after this many moves: the same against time."""
REWEIGHTING_STEPS = 600
"""Toward the best mix of a run's deployments: its value against time."""
POWER_ITERATIONS, POWER_MARGIN = 15, 1.05
"""For the size of those steps, which must not be overrated: time against steps that are too short."""

# Packing

PACKING_ROUNDS = (30, 40, 80, 150, 300, 600)
"""Of tabu search between one mix and the next: an early strategy against time spent on mixing."""
PACKINGS_KEPT = 3000
"""The latest deployments from which a mix is made: even coverage against the length of the mix."""
PACKING_STEP, LEAST_WEIGHT = 0.4, 1e-3
"""The most that a round adds to the logarithm of a weight, and the least weight as a share of their mean: quick
progress against oscillation, and ignoring safe targets against a slow return."""
PACKING_NOISE = 0.05
"""On the logarithms of each round's weights: new deployments against heavy ones."""

# Column generation

SMOOTHING = 0.7
"""The weight of earlier attacks in the one that is priced first: less oscillation against slower response."""
SEARCH_STEPS = (6, 40, 200)
"""Of local search, tried in turn before the MILP: cheap columns against good ones."""
FEW_OPTIONS = 40
"""With no more, the MILP is quicker than the longer local searches."""
WORTHWHILE_SHARE = 200
"""A column must close one part in this many of the gap, or a longer search is tried: more rounds against
longer ones."""
FIRST_SECONDS, SECONDS_GROWTH = 1.0, 1.5
"""For the pricing MILP, and its factor when that was too little: early bounds against restarts."""
BATCH_WORK, BATCH_SIZES = 4e6, (4, 128)
"""Matrix entries for one step of local search, and the deployments that it carries: columns a round against time."""
STARTS_A_COLUMN, MOST_DROPPED = 4, 3
"""Local search's starts for each column in the mix, and the most options that a step drops: variety against time."""
SEARCH_NOISE = 0.3
"""On the weights of a refill's first pick: variety against greed."""
FITTING_A_UNIT = 0.5
"""Tabu search is used where fewer options for each unit fit beside a full deployment: good columns against cheap
ones."""
TABU_WORK, MOST_RIVALS = 128_000, 5e6
"""For tabu search, the options of all its deployments together, and the most pairs of options that share a target:
columns a round against the time of a move, and more games against memory."""
MOST_MOVES = 200
"""Of tabu search in one step, however many units there are: good columns against long rounds."""
PATIENCE, LEAST_PATIENCE = 0.1, 20
"""It ends once no deployment has gained for this share of its moves, and this many: late gains against wasted time."""
TENURES = (3, 7)
"""A dropped option is tabu for a number of moves in this range: leaving a local optimum against barring good moves."""
COLUMNS_A_ROW, SPARE_COLUMNS, COLUMN_EXCESS = 2, 100, 1.5
"""What the master keeps, and by what factor it may grow first: a quick LP against finding columns again."""

# General-sum games

FIRST_REWARD, REWARD_STEP = 1 / 4, 10
"""A t-LP's reward starts at this share of the attacker's stake, and falls by this: few programs against precision."""
SMALL_STAKE, LEAST_REWARD = 1e-3, 1e-6
"""A smaller stake of his counts as this, and no smaller reward is tried: precision against telling small
stakes apart."""
SOUGHT_LEAD = 0.05
"""An anchor is not asked to lead its rivals by more: a cheap margin in a blend against a small program."""
LEAST_ATTACK = 1e-3
"""Of an attack that proves a tie, smaller shares of its largest are left for the next program: noise against time."""
DECOMPOSABLE = 1e-2
"""If the first strategy falls further short of the LP, no t-LP is decomposed: a quick answer against wasted
attempts."""

# Tiers

SMALL_PART = 40
"""With no more options, a part's tiers are all raised, even if the value needs every unit: small gains against time."""
EXACT_TIER_OPTIONS = 2000
"""The smallest parts get their tiers from linear programs, up to this many options in all. Other parts get approximate
tiers, which are far quicker."""
HELPS = 1e-3
"""An option that gains less than this share of the largest weight is of no use to a tier: noise in first-order duals
against looking for tiers in vain."""
ATTACKED_A_UNIT = 3
"""Where there are no prices, a type with fewer attacked targets for each unit counts as having some to spare: missing
a tier against looking for one in vain."""
RESERVED_FOR_TIERS = 0.2
"""The share of the time that a search which cannot close its gap leaves for types that the value does not need: the
last of its progress against their tiers."""
TIER_LOSSES = (0, 0, 0, 0.002, 0.002, 0.01, 0.01, 0.02, 0.05, 0.05)
"""One for each attempt to decompose the tiers' marginals: the share of a target's gain over its part's worst case that
may be lost. The last of the gain against more attempts, and after them column generation for each tier."""
SLOW_OPTIONS = 1000
"""Approximate tiers with more options in use are decomposed loosely, and the first attempt that holds the value is
kept: the last of their gain against attempts that take seconds."""

# Approximate tiers

SMOOTH_STAGES, SMOOTH_STEPS, SMOOTH_SHARPNESS = 10, 40, (8, 200)
"""The stages of the descent, the steps in each, and the sharpness of the first and the last. A greater sharpness
separates the tiers better, and needs more steps."""
SMOOTH_ENTROPY = 0.7
"""The weight of the entropy term. A greater one hides more from an observer, and defends the tiers less well."""
SMOOTH_BEHIND, SMOOTH_AT_FLOOR = (3, 6), 0.02
"""It sets in between these distances, in the logarithm of merit, from the worst tier that can still rise. A target
whose load is this near its floor does not count as one that can."""
SMOOTH_STEP, SMOOTH_MOMENTUM, SMOOTH_MOVE = 0.5, 0.9, 0.3
"""The size of a step, its momentum, and the most that it adds to the logarithm of a share. Larger ones oscillate."""
SMOOTH_STEPS_A_SIZE, SMOOTH_LEAST_LOAD = 5, 0.1
"""How often step sizes are computed again, and the least load that they assume."""
SMOOTH_FULL, SMOOTH_PUSH = 0.95, 0.3
"""Where overlap is forbidden, the options on a target are pushed down from this load on, and this hard."""
SMOOTH_OVER, SMOOTH_RELIEF = 1.02, 0.1
"""A target loses weight while its load is above the first figure, at a rate of the second."""
SMOOTH_HUGE, SMOOTH_HUGE_SLOPE, SMOOTH_AIM = 20, 3, 1.15
"""A stake is huge if it is this many times the median in its part. Its target is then treated as having this
smaller relative stake, and as worse off than the median up to this load."""
SMOOTH_GROWTH = 1.1
"""The most that shares are scaled up in one step to use idle units. A type with too many units leaves some idle."""
SMOOTH_THINNINGS, SMOOTH_OPTIONS_A_TARGET = 5, 2
"""Options are dropped after each of the first stages, until this many remain for each target. More cost time."""
SMOOTH_MOST_OPTIONS = 20_000
"""No more than this many remain in a very large game: spread against the time to decompose them."""
SMOOTH_REPAIRS = 20
"""The most further attempts to meet the floors, after the last stage."""
SMOOTH_GRID = 2048
"""Shares are multiples of one part in this many. A finer grid loses less, and makes the mix longer."""
SMOOTH_LOSS = 0.1
"""The share of the gain over the value that a decomposition may lose before it is tried again."""

# Spreading

SPREAD_EVERY_TYPE = 2000
"""Up to this many options, types with no unit to spare are spread too: a little more spread against a slow LP."""
SPREAD_SPARE = 0.05
"""Beyond that, a type needs this much of a unit to spare: the same trade."""
SPREAD_USED, SPREAD_UNUSED = 3000, 6000
"""The most options, in use and not, whose shares may change: spread against time and the length of the mix."""
SPREAD_LEAST_SHARE = 1e-6
"""An unused option that the worst case allows no greater share is left out: a trace of spread against a slow LP."""
SPREAD_AMBITIONS = (1.0, 0.5)
"""Of a type's units, the shares to spread, tried in turn: spread against marginals that cannot be decomposed."""
SPREAD_STEPS = 64
"""Even shares are multiples of one part in this many: evenness against the length of the mix."""

# Spare units

SPARE_SLICES, SPARE_EFFORT = 24, 120_000
"""Spare units choose afresh up to this often, within this many options looked at: spread against a longer mix."""
SPARE_FOCUS = 4
"""The power of a target's danger in an option's merit: the worst targets against many."""

# Tours that are not listed

LISTED_TOURS = 20_000
"""Up to this many, all are listed: exact tiers and bounds from integer programs against time."""
FIRST_TOURS_A_NEED, ENRICHING_ROUNDS = 5, 2
"""The first list's tours through a flight that needs full cover, and the rounds that improve it: tiers against time."""
HARDEST_SHARE, TOURS_A_HARD_FLIGHT = 0.02, 8
"""The needy flights that get more tours than one in a round, and how many: fewer rounds against a longer list."""
CROWDING_POWER = 6
"""A flight's weight falls by this power of its load, so that new tours keep off flights that are nearly full."""
ROUGH_SHARPNESS, ROUGH_STEPS = (8, 20, 50), 15
"""The stages of a short descent, and the steps in each: finding the hard flights against time."""
FIRST_HELD, EXACT_FLIGHTS = 200, 2500
"""The first exact LP has so many flights, and the next has all needy ones if they are this few: LPs against rounds."""
TOURS_A_ROUND = 2000
"""That are sought through the attacked flights together: fewer rounds against slower LPs."""
ENRICHING_TIME, LISTING_TIME = 0.3, 0.5
"""The share of the time for the first list, and of what is left for the LP's tours: their worth against time to make a
strategy of them."""
TOURS_A_FLOOR, MOST_TOURS_THROUGH, LISTS = 30, 100_000, 4
"""Tours sought through a flight with a floor, the most that are added to a list that fails, and the lists to try."""
WINDOW_STEP = 0.25
"""Between the windows in which good tours are sought, as a share of a duty: tours near the limit against time."""
DUTIES_A_STRETCH, MOST_STRETCHES = 3, 64
"""A long timetable is searched in stretches this long, and in no more than so many: quick searches against cutting."""
RANDOM_LEGS = 6
"""The connections that are tried at random before the best is taken: variety against time."""

# Baselines

SAMPLES = 1000
"""Deployments in RAND's mix, as in Sinha 2018: its value against time."""
