"""The numbers that steer the serial solver. They are choices by trial, and none is derived.

None can make a bound wrong or a proof false: a poor choice only makes the search longer, or `refined` less good. The
tolerances on which proofs do rest are in `solvers/precision.py`.
"""

# Arrays
WIDEST_KEPT_PMF = 10_000  # a longer pmf is worked out again when it is needed, rather than fill the memory

# The branch and bound
PAUSE_EFFORT = 3e6  # after this it returns to Python, to hear Ctrl-C, look at the clock and try the merged bound
FIRST_STACK = 32  # rows of any new stack of boxes: enough for most small chains, as growing it takes Python
UNPOLISHED_STAGE_NODES = 3000  # nodes × stages: a search that is not over by then repays a start from `refined`
MARGIN_SAFETY = 1e-4  # boxes close this share inside the gap, so that rounding never leaves the gap just missed

# The merged bound
LONG_CHAIN = 12  # stages; in a shorter chain the search is quicker than this bound
MERGED_ALLOWANCE = 64  # the bound may take this many times the effort that the search has used
MOST_MERGED_QUANTITIES = 4000  # at one stage; memory and time grow with the square
CAP_GROWTH = 8  # the largest quantity worth keeping is found in steps of one in so many

# `refined`
SHORTLIST = 4  # neighbours in a round whose scale is searched in full, which takes many evaluations each
ROUNDS_PER_STAGE = 4  # a limit that keeps the work polynomial in N
LATTICE_ACCURACY = 1e-4  # the error of its lattices, and of a first bracket, as a share of the cost

# Coarse lattices
LARGE_WIDTH = 1500  # units in all the arrays of a chain, from which lattices repay their making
LARGE_SCALE = 24  # and the least scale. On lattices at smaller ones, a chain of 256 stages takes 100 times as long
PROBE_STEPS = 8  # per deviation of stock, on the lattice that measures how the error grows with the step
LOWER_ERROR_SHARE = 1 / 3  # of the distance between the two bounds; chords err about twice as much as tangents
LEAST_ERROR = 1e-12  # as a share of the cost, so that an exact probe does not allow any step at all

# Intervals of the scale
INTERVAL_ERROR_SHARE = 0.15  # a lattice may cost any bound on scales this share of what the interval's width does
DIVING_WIDTH = 0.04  # in a narrower interval, the most promising box is followed down to a single pattern
BRANCHING_NARROWNESS = 0.9  # below this ratio of its ends, an interval is halved before any of its boxes is split

# One pattern at all scales
BRACKET_REFINEMENT = 30  # each next lattice's error is this many times less
LEAST_BRACKET_STEP = 8  # units; with a finer lattice, exact costs are hardly dearer
RISE = 6  # the outer of three scales lie this many errors higher: enough to prove a rise, and near enough to be tight
WIDEST_REACH = 0.4  # of the scale; further out, cost is no parabola
MOST_PARABOLAS = 64  # enough to halve or double to any scale; a miss only makes the bracket wider
NEWTON_STEPS = 5  # after which the exact search turns to bisection
