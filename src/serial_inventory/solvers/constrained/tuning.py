"""The numbers that steer the search under targets and local control. They are choices by trial, and none is derived.

None can make a cost, a service level or a bound wrong: a poor choice only gives a dearer plan or a wider gap.
"""

from typing import NamedTuple


class PassSettings(NamedTuple):
    """How one pass of the search is run.

    Attributes:
        effort: after which it stops.
        slack: quantities are given up only if their smooth cost is above the incumbent's by this share.
        points: of its lattice, per spread of stock; None for whole units.
        scale_stride: the share by which the scale moves; with 0, it moves as little as it can.
        changes_ratios: whether it tries other ratios between the quantities too.
    """

    effort: float
    slack: float
    points: float | None = None
    scale_stride: float = 0.0
    changes_ratios: bool = False


# The spread of stock is the deviation of lead-time demand, together with this share of a typical quantity.
QUANTITY_SPREAD = 1 / 4
# Up to this spread, in units, the search is a single pass in whole units.
SMALL_SPREAD = 60
# Up to this one, it ends with such a pass. Beyond it, one unit hardly changes the cost.
MEDIUM_SPREAD = 480
# The candidates that go on from one pass to the next.
FINALISTS = 4

# Small volumes get about half a second. Under local control a reorder point moves by whole batches, which makes cost
# far more rugged, so more slack is needed. But it is not where the echelon cost, which is smooth, can guide the search.
SMALL = PassSettings(effort=5e8, slack=0.003, changes_ratios=True)
SMALL_LOCAL = SMALL._replace(slack=0.03)
# Large volumes: a wide pass on a coarse lattice finds the ratios, and closer ones polish the scale and the offsets.
WIDE = PassSettings(effort=6e7, slack=0.002, points=12, scale_stride=0.04, changes_ratios=True)
WIDE_LOCAL = WIDE._replace(slack=0.01)
CLOSE = PassSettings(effort=2e7, slack=0.0, points=50, scale_stride=0.01)
LAST = PassSettings(effort=3e7, slack=0.0)

# Neighbours
SMALL_SCALE = 24  # below this, a step of one unit in the end item's quantity is a real change of the ratios
RATIO_STRIDE = 8  # a large ratio also moves by one in so many

# Tolerances, as shares of a cost or of service
LEAST_GAIN = 1e-10  # that the descent over offsets takes, so that rounding cannot keep it going
LEAST_PROMISE = 1e-9  # by which a smooth cost must be below the incumbent's, for nearby offsets to be tried
SERVICE_ROUNDING = 1e-13  # by which a target may seem to be missed in the search; the final check allows none

# Tables
LATTICE_TAIL = 1e-8  # of probability; a lattice only guides the search, so it needs few digits
LATTICES_KEPT = 64  # in one pass, which has one for each scale
FFT_NOISE_DEVIATION = 10  # from about this deviation of demand on, arrays are wide enough to go through an FFT
FFT_NOISE_TAIL = 1e-17  # and then less than this is only noise
MOST_SERVICE_POINTS = 1e5  # on a lattice; service is taken to stay the same beyond them
MAX_CYCLE = 10**12  # of a tree's ratios together, so that products stay within 64 bits
MAX_TABLE = 5 * 10**7  # probabilities in hand at once in a tree's evaluation, which is 400 MB
TABLE_DEVIATIONS = 20  # the width of a pmf, for that estimate

# The bound under a target
BOUND_POINTS = 30  # per spread of stock, on the lattice on which the best reward is sought
LOG_REWARD_RANGE = (-9, 3)  # around the logarithm of a typical reward
LOG_REWARD_TOLERANCE = 0.03  # the bound is flat near its best reward
