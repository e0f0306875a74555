"""The numbers that steer the search under targets and local control. They are choices by trial, and none is derived.

A poor choice only gives a dearer plan or a wider gap, except in the tolerances and limits that exact evaluation uses.
"""

import math
from typing import NamedTuple


class PassSettings(NamedTuple):
    """How one pass of the search is run.

    Attributes:
        patience: the effort without a real gain, after which it goes on only from the best policy.
        slack: quantities are given up only if their smooth cost is above the incumbent's by this share.
        points: of its lattice, per spread of stock; infinite for whole units.
        scale_stride: the share by which the scale moves; with 0, it moves as little as it can.
        scale_leap: a larger share by which it moves too, if any.
        changes_up_to: it tries other ratios for the items that order at most so many steps of its lattice.
    """

    patience: float
    slack: float = 0.0
    points: float = math.inf
    scale_stride: float = 0.0
    scale_leap: float = 0.0
    changes_up_to: float = math.inf


# The spread of stock is the deviation of lead-time demand, together with this share of a typical quantity.
QUANTITY_SPREAD = 1 / 4
# Up to this spread, in units, the search is a single pass in whole units.
SMALL_SPREAD = 60
# Up to this spread, it ends with such a pass. Beyond it, one unit hardly changes the cost.
MEDIUM_SPREAD = 480
# The candidates that go on from one pass to the next.
FINALISTS = 4

SMALL = PassSettings(patience=7e7, slack=0.003)
# Large volumes: a wide pass on a coarse lattice finds the ratios, and closer ones polish the scale and the offsets.
# They change only the ratios of quantities that were too small for the lattice before to judge. Without the
# second pass, the fixed set takes 1.6 times as long.
WIDE = PassSettings(patience=1e7, slack=0.003, points=12, scale_stride=0.04)
CLOSE = PassSettings(patience=3e6, points=50, scale_stride=0.01, changes_up_to=16)
LAST = PassSettings(patience=4e6, changes_up_to=20)
# Under local control a reorder point moves by whole batches, which makes cost far more rugged. So the first pass has
# this much slack, which earns 0.6%, and the scale leaps over ridges, which earns 0.3%.
LOCAL_SLACK = 0.01
LOCAL_LEAP = 0.12

# After this effort, which is some seconds, a pass stops in any case, and says so. A user's time limit takes its place.
MOST_EFFORT = 7e8
# The effort for an optimum without targets and under echelon control, where it only gives a start or a bound.
RELAXATION_EFFORT = 1.5e8

# A result under normal demand warns if lumps would make its fill rate miss the target by more than this.
NOTABLE_MISS = 0.002

# Neighbours
SMALL_SCALE = 24  # below this, a step of one unit in the end item's quantity is a real change of the ratios
GROWTH = 1.25  # of a step or a quantity, in each try to make a tree's table small enough; less would take more tries

# Tolerances, as shares of a cost or of service
LEAST_GAIN = 1e-10  # that counts at all, so that rounding cannot keep a search going
REAL_GAIN = 1e-4  # that renews a pass's patience; smaller gains are kept, but are not worth waiting for
NOTABLE_LOSS = 0.005  # from fitting a tree to its exact evaluation; the lattices cannot be sure of a smaller one
SERVICE_ROUNDING = 1e-13  # by which a target may seem to be missed in the search; the final check allows none
SLIDING_ROUNDING = 1e-11  # the same for one stage, whose sums gather the errors of up to millions of steps

# Tables
LATTICE_TAIL = 1e-8  # of probability; a lattice only guides the search, so it needs few digits
LATTICES_KEPT = 64  # in one pass, which has one for each scale
FFT_NOISE_TAIL = 1e-17  # where arrays are wide enough to go through an FFT, less than this is only noise
MOST_SERVICE_POINTS = 1e5  # on a lattice; service is taken to stay the same beyond them
MAX_CYCLE = 10**12  # of a tree's ratios together, so that products stay within 64 bits
MAX_TABLE = 5 * 10**7  # probabilities in hand at once in a tree's evaluation, which is 400 MB
# An evaluation's time grows with its table, so a search keeps to smaller ones, the more of them it must make:
MAX_FINAL_TABLE = 10**7  # for the policy that it returns, and for a start if there is no smaller one
MAX_SEARCH_TABLE = 3 * 10**5  # for any candidate
MAX_POLISHED_TABLE = 10**5  # for the start of a later pass
MAX_FIRST_TABLE = 10**4  # for the start of the first
TABLE_DEVIATIONS = 20  # the width of a pmf, for that estimate

# The bound under a target
BOUND_POINTS = 30  # per spread of stock, on the lattice on which the best reward is sought
LOG_REWARD_RANGE = (-9, 3)  # around the logarithm of a typical reward
LOG_REWARD_TOLERANCE = 0.03  # the bound is flat near its best reward

# Late components
SAMPLED_DEMANDS = 2**22  # in all the scenarios together. They set the accuracy that a result states.
LEAST_SCENARIOS = 2**17  # however many items there are
SAMPLE_PARTS = 16  # from whose differences that accuracy is found
PASS_SCENARIOS = (2**12, 2**14, 2**16)  # for each pass of a search; half as many cost up to 2% more

# Reviews in a tree
# Where components with and without a period go into one item, a phase of the calendar is integrated with so many nodes,
# and so many more for each deviation of demand that it spans. That keeps costs right to nine digits.
BASE_NODES = 6
NODES_PER_DEVIATION = 1.5
MOST_SUBTREES = 2000  # every evaluation works through each, so more would take minutes
