"""The numbers that steer the serial solver. They are choices by trial, and none is derived.

None can make a bound wrong or a proof false: a poor choice only makes the search longer, or `refined` less good. The
tolerances on which proofs do rest are in `solvers/precision.py`.
"""

# Arrays
PENALTY_TAIL = 100  # a penalty's tail is moved inwards, not dropped, so it may be this many times a pmf's; up to a cap
WIDEST_KEPT_PMF = 10_000  # a longer pmf is worked out again when it is needed, rather than fill the memory

# The branch and bound
PAUSE_EFFORT = 2e7  # after this it returns to Python, to hear Ctrl-C and to look at the clock
FIRST_STACK = 32  # rows of a new stack: enough for most small chains, since growing it means a return to Python
UNPOLISHED_STAGE_NODES = 3000  # nodes × stages: a search that is not over by then repays a start from `refined`
LEAST_UNPOLISHED_NODES = 10  # so that even the longest chain is given the chance of an immediate proof
MARGIN_SAFETY = 1e-4  # boxes close this share inside the gap, so that rounding never leaves the gap just missed
RULE_SPREAD = 3  # deviations of demand: below this, a quantity costs less to hold than under steady demand

# The merged bound
LONG_CHAIN = 12  # stages; in a shorter chain the search is quicker than this bound
MERGED_ALLOWANCE = 16  # the bound may take this many times the effort that the search has used
MERGED_RETRY = 4  # if that is too little, it is tried again when the effort has grown this many times
MOST_MERGED_QUANTITIES = 4000  # at one stage; memory and time grow with the square
CAP_GROWTH = 8  # the largest quantity worth keeping is found in steps of one in so many

# `refined`
SHORTLIST = 4  # neighbours in a round whose scale is searched in full, which takes many evaluations each
ROUNDS_PER_STAGE = 4  # a limit that keeps the work polynomial in N
LINE_SEARCH_RATIO = 3  # a ratio of at least this would take too many rounds to move in steps of 1
LATTICE_ACCURACY = 1e-4  # the error of the lattices on which it descends, as a share of the cost
LATTICE_NOISE = 1 / 30  # a gain below this share of that error means nothing
RIVAL_ERRORS = 2  # patterns this many errors apart may be in either order, since each estimate has an error
FINALISTS = 8  # the most such patterns that are settled; each may need exact costs at full width

# Coarse lattices
LARGE_WIDTH = 1500  # units in all the arrays of a chain, from which lattices repay their making
LARGE_SCALE = 24  # and the least scale that leaves room for a step of several units
FINEST_STEP = 2.0  # a lattice with a smaller step saves too little, and the chain itself is used
PROBE_STEPS = 8  # per deviation of stock, on the lattice that measures how the error grows with the step
PROBE_UPSTREAM_SHARE = 1 / 4  # of an upstream deviation, that is counted in the deviation of stock
LOWER_ERROR_SHARE = 1 / 3  # of the distance between the two bounds; chords err about twice as much as tangents
LEAST_ERROR = 1e-12  # as a share of the cost, so that an exact probe does not allow any step at all

# Intervals of the scale
INTERVAL_ERROR_SHARE = 0.15  # a lattice may cost a bound this share of what the interval's width costs it
SMALL_SCALE_ERROR_SHARE = 0.01  # of the ordering cost, for the bound that rules out small scales
DIVING_WIDTH = 0.04  # in a narrower interval, the most promising box is followed down to a single pattern
BRANCHING_NARROWNESS = 0.9  # below this ratio of its ends, an interval is halved before any of its boxes is split
ASIDE_ROOM = 64  # boxes that one run may set aside before it returns to Python

# One pattern at all scales
FIRST_BRACKET_ERROR = 1e-4  # of the first lattice, as a share of the cost
BRACKET_REFINEMENT = 30  # each next lattice's error is this many times less
LEAST_BRACKET_STEP = 8  # units; with a finer lattice, exact costs are hardly dearer
LEAST_BRACKET_ERROR = 10  # times what one unit of scale changes the cost by; exact costs decide anything closer
PARABOLA_RISE = 60  # the outer points of a parabola lie this many errors higher, so that errors hardly move its vertex
BRACKET_RISE = 6  # those of a bracket lie this many errors higher: enough to prove a rise, and near enough to be tight
WIDEST_REACH = 0.4  # of the scale; further out, cost is no parabola
MOST_PARABOLAS = 64  # enough to halve or double to any scale; a miss only makes the bracket wider
CURVATURE_FACTOR = 1.3  # inventory cost curves too, by about this much over ordering cost alone
NEWTON_STEPS = 5  # after which the exact search turns to bisection
