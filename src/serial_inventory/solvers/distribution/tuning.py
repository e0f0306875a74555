"""The tuned numbers of the solver for distribution networks.

Each comment says what its number trades off. Unless it derives the value, that is a choice by trial.
"""

from typing import NamedTuple

# Which evaluator is used

# Beyond this predicted effort for one policy, the approximation is used, and the result says so.
MOST_EXACT_EFFORT = 1.5e10

# It is also used if the warehouse's time is random, and needs more nodes than this. The work of preparing them grows as
# their cube. A time that needs so many holds thousands of customers, and then the approximation is good.
MOST_MIXTURE_NODES = 256


# The search for the warehouse's reorder point

# Cost is not convex in that point, so all its values are tried if that takes less than this effort, about a second.
WHOLE_SCAN_EFFORT = 1e9

# Such a scan takes so many points at a time, which share their transforms, in fewer than so many groups.
POINTS_PER_GROUP = 48
MOST_GROUPS = 100

# Otherwise a window of points moves downhill, with this many on either side of its centre.
WINDOW_REACH = 2

# It starts from the best of about so many points across each region of the whole range.
ROUGH_POINTS = 16

# Those points leave out the range in which the warehouse is short by more than so many deviations of the orders.
REGION_DEVIATIONS = 3

# Its first stride is these shares of the deviation of the retailers' orders and of the warehouse's quantity, over which
# cost changes little. Each next stride is so many times shorter, and after so many of them cost hardly changes.
STRIDE_OF_DEVIATION = 1 / 6
STRIDE_OF_QUANTITY = 1 / 50
STRIDE_REDUCTION = 4
STRIDE_REDUCTIONS = 3

# If the approximation has led the way, the exact cost has the last word in windows that take at most this effort.
POLISH_EFFORT = 3e8

# No point is tried that lies more than this many deviations above the mean orders: the warehouse never runs out there.
HIGHEST_WAREHOUSE_DEVIATIONS = 6


# The search over quantities. More of any of these finds cheaper plans, and takes longer.

# Every start has the whole range of the warehouse's reorder point sampled, if that takes at most this effort for one.
START_EFFORT = 5e8

# The search stops at this effort, the starts included, or after so many tries for each stage without a gain.
SEARCH_EFFORT = 2.4e9
PATIENCE_PER_STAGE = 50

# If its main moves are then still gaining, it goes on up to this effort. With more than so many retailers that would
# buy only a few tries, so it stops and says so. A user's time limit takes the place of this effort, for any number.
MOST_SEARCH_EFFORT = 1e10
MOST_RETAILERS_TO_GO_ON = 50

# A gain of less than this share does not count as progress.
REAL_GAIN = 5e-4

# Where both regions of the warehouse's reorder point are searched, each first gets this share of the effort.
TRIAL_SHARE = 0.2

# The exact cost guides a search as long as it takes at most this many times the effort of the rough approximation,
# and at most so much more. The second keeps the exact tables of hundreds of retailers from filling the memory.
EXACT_GUIDE_RATIO = 3
EXACT_GUIDE_EXTRA = 5e8

# Both regions of the warehouse's reorder point are searched if their starts are within this share of each other.
REGION_SLACK = 0.1

# The best few candidates get their best reorder points, if their rough cost is within this share of the best one's.
FINALISTS = 16
FINALIST_SLACK = 0.01

# Once they have taken this effort together, the rest are left out. The last scans get as much again.
FINAL_EFFORT = 5e8

# If the best of them costs this share more than the rough approximation promised, as can happen where a target is met
# at a step in lumpy demand, a second search without that approximation gets this effort, and so many more starts.
MISLEADING_ERROR = 0.003
CAREFUL_EFFORT = 4e9
CAREFUL_STARTS = 6

# That search takes the exact cost wherever one window needs less than this effort.
CAREFUL_GUIDE_EFFORT = 8e8

# Quantities that cost this share more than the incumbent's still have their neighbours tried. The second is divided by
# the retailers' mean quantity and added, since small quantities make cost jagged.
SLACK = 0.003
JAGGED_SLACK = 0.04

# Up to so many retailers, there is time to try nearly every common factor, and more kinds of move.
FEW_RETAILERS = 4
EFFORT_FACTOR_FOR_FEW = 1.7  # which those further tries need

# With few retailers, common factors grow by one in so many, up to this many times the largest quantity. With many they
# double, up to the quantity that this share of the retailers stay below.
FACTOR_GROWTH = 10
LARGEST_FACTOR = 1.5
FACTOR_QUANTILE = 1 / 4

# The shares by which quantities move, and by one in how many their common factor does.
LONG_MOVE = 0.12
SHORT_MOVE = 0.04
FACTOR_MOVE = 25

# The shares by which each retailer's quantity is tried larger and smaller, when all choose at once.
RECOMBINATION_SHARES = (0.04, 0.1, 0.2, 0.35, 0.6)

# They also choose without regard to their common factor, if that is more than this share of the least quantity.
COARSE_FACTOR = 0.15

# The ratios of the longest moves. Steady demand, from which the search starts, is a poor guide to the warehouse's
# quantity above all.
FAR_WAREHOUSE_RATIOS = (0.5, 2)
FAR_RETAILER_RATIOS = (0.7, 1.4)

# A move that has gained is made once more, with each quantity changing at most by this factor.
MOST_EXTRAPOLATION = 2

# When the warehouse's quantity grows, its best reorder point falls by about this share of the growth.
POINT_PER_QUANTITY = 1 / 3

# A stage without a fixed cost gets this share of the largest one, so that it has an interval under steady demand.
TRACE_OF_FIXED_COST = 1e-12


# Exact evaluation: the tables

# Smaller probabilities are cut from the upper end of a pmf. This is just above the noise of an FFT, which would
# otherwise keep every table at its full width.
NEGLIGIBLE_PROBABILITY = 1e-14

# The tables of each kind that a retailer remembers. One evaluation asks for up to four pmfs of demand (at the nodes of
# either integral, with and without the rest of an order), and the next often asks for the same. More would take memory.
CACHED_TABLES = 4

# The tree of orders keeps its tables down to about so many groups of retailers, and works out those of smaller groups
# twice. Fewer would save more memory in networks of hundreds, and take more time.
KEPT_GROUPS = 32

# The integral over young orders takes the warehouse's reorder points in groups whose transforms have about this many
# values in all (16 MB). Larger groups take more memory, and smaller ones more calls.
VALUES_PER_GROUP = 2**20

# A chosen reorder point must beat its target by this much. That is far above rounding, so that a later evaluation of
# the same policy does not find the target missed.
TARGET_MARGIN = 1e-10


# Exact evaluation: the quadrature. More nodes are more accurate, and take more time in proportion.

# The retailers' orders are taken to stay within this many standard deviations of their mean. A normal variable is
# above that with probability 4e-11. More would lengthen the spans of time that need many nodes.
SURE_DEVIATIONS = 6.5

# A panel gets a base number of nodes, and more for each standard deviation by which the mean orders grow across it.
BASE_NODES = 6
NODES_PER_DEVIATION = 2.5

# In that count, a deviation of the busiest retailer's own demand weighs this much more than one of all the orders.
SINGLE_RETAILER_WEIGHT = 1.5

# The variance that batches add makes the integrand smoother. Only this share of its rough estimate is relied on, which
# errs towards more nodes.
TRUSTED_BATCH_VARIANCE = 0.5

# The panel in which the warehouse runs out holds the whole rise of a probability from 0 to 1, and gets these on top.
EXTRA_NODES_FOR_RUNNING_OUT = 8

# Counts of nodes are rounded up to a multiple of this. Similar policies then share their nodes, and so cached tables.
NODE_COUNT_MULTIPLE = 4

# A random time is followed until this probability is left at either end.
EXACT_TIME_TAIL = 1e-10

# If the warehouse's time is random, the integrand is interpolated between the nodes, which takes this many times more.
NODES_FOR_INTERPOLATION = 1.25

# The moments of such a time are summed over so many of its values at once. More would take memory.
VALUES_PER_MOMENT_GROUP = 4096


# The approximation. Finer values are more accurate, and take more time in about the same proportion.


class Fineness(NamedTuple):
    """How finely the approximation cuts things up.

    Attributes:
        demand_points: of the lattice for a retailer's demand.
        warehouse_points: of that for all the orders together.
        shortfall_points: of that for the delayed part of a shortfall.
        fewest_spans: of time.
        batch_classes: of units in a batch that are taken to have one delay.
        wait_cells: into which the demand is cut while a retailer waits for the warehouse to order.
    """

    demand_points: int
    warehouse_points: int
    shortfall_points: int
    fewest_spans: int
    batch_classes: int
    wait_cells: int


# The first is for results. The second guides searches, where errors that are alike in neighbouring policies cancel.
FINE = Fineness(
    demand_points=192, warehouse_points=1024, shortfall_points=1024, fewest_spans=64, batch_classes=24, wait_cells=128
)
ROUGH = Fineness(
    demand_points=64, warehouse_points=192, shortfall_points=160, fewest_spans=20, batch_classes=8, wait_cells=32
)

# Lumpy demand has steps and spikes, so its lattices get this many times the points.
GEOMETRIC_RESOLUTION = 2
LISTED_RESOLUTION = 8

# Spare points at either end of a lattice, in which the ripples from a sharp edge die away.
LATTICE_MARGIN = 8

# A lattice reaches this many deviations either way; 2e-9 of a normal variable is beyond. On top come a few units, and
# so many orders of a size that only this share of them exceed.
LATTICE_DEVIATIONS = 6
LUMP_UNITS = 4
LUMP_ORDERS = 3
LUMP_TAIL = 0.01

# The times that are followed reach this many deviations of the orders either way, which leaves out 3e-6. Their end is
# the fixed point of an iteration, of which so many rounds are enough.
TIME_DEVIATIONS = 4.5
TIME_ITERATIONS = 8

# They are cut into so many spans for each deviation of demand, within limits. Among many retailers no one's batches
# make a sharp step, so fewer spans will do there.
SPANS_PER_DEVIATION = 3
MOST_SPANS = 256
MOST_SPANS_IN_ALL = 1024
MOST_SPANS_OF_MANY = 64

# A random time is followed until this probability is left at either end, and the warehouse's is tabulated in so many
# panels. Its delays get this many times the fewest spans, since they have the range of that time as well.
TIME_TAIL = 1e-7
TIME_PANELS = 32
DELAY_SPANS_FACTOR = 2

# The retailers whose transforms are in memory at one time. Those beyond the first group are worked out twice.
GROUP_SIZE = 50

# Below this, (e^x − 1)/x is taken as 1, which keeps it defined.
FLAT_EXPONENT = 1e-12


# The lower bound. It is valid for any values of these: they trade its tightness against time and memory.

# The shares of its holding cost rate that a retailer tries to pass to the stock that waits after a delivery, besides 0.
WAITING_HOLDING_SHARES = (0.4, 0.75, 1.0)

# The shares of the least holding cost and of the least backorder cost that are tried for the pooled network.
POOLED_SHARES = ((0.25, 0.1), (0.5, 0.1), (0.5, 0.3), (0.75, 0.3), (1.0, 0.1), (1.0, 0.3), (1.0, 0.6))

# The prices θ that are tried, as multiples of the greatest cost of holding a retailer's batch.
TIME_PRICES = (0, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0)

# The prices c₁ that are tried, as multiples of the median cost of holding a retailer's batch until it is sold.
RETAILERS_SPELL_PRICES = (0, 0.1, 0.25, 0.5)

# So many prices c₀ rise geometrically, from a multiple of the least such cost to a multiple of the greatest.
SPELL_PRICE_COUNT = 10
LEAST_SPELL_PRICE = 0.1
GREATEST_SPELL_PRICE = 1.5

# So many rewards for service rise geometrically. The least is a multiple of the cost of holding a batch. The greatest
# is a multiple of the cost of holding a batch and the spread of demand over (1 − target).
REWARD_COUNT = 14
LEAST_REWARD = 0.3
GREATEST_REWARD = 1.5

# The number of weights that are tried to find the fill rate that a target for no stockout implies.
FILL_RATE_WEIGHTS = 12

# The positions over which service changes are divided into at most so many cells. On either side come at most so many
# more, each this many times farther out than the last. A cell understates the stock by up to its own size.
EVEN_CELLS = 200
GROWING_CELLS = 150
CELL_GROWTH = 1.035

# A retailer's cells reach this many of its usual quantities beyond its demand.
RETAILER_REACH = 4

# The warehouse's quantities are bounded in ranges of this relative width, up to so many times its usual quantity. The
# bound loses up to that share of the warehouse's cost.
QUANTITY_RANGE_WIDTH = 0.04
WAREHOUSE_REACH = 8

# The pooled network's lattice has about this many steps in the sum of the retailers' deviations of lead-time demand.
POOLED_STEPS = 4000

# Smaller probabilities are cut from the ends of its pmf. This is just above the noise of an FFT.
NEGLIGIBLE_POOLED_PROBABILITY = 1e-16


# The models of effort, in about nanoseconds
#
# Each predicts the processor time of one call of `measures` from the sizes of its arrays. The prediction chooses
# between the two evaluators and ends searches, so a change here changes results.
#
# They are rough, and may be out by a factor of three either way. `benchmarks/effort.py` compares them with the clock.

# The exact evaluation takes a fixed time for each retailer, mostly in the overhead of calls to numpy, and a time for
# each value that goes through a transform.
EXACT_EFFORT_PER_RETAILER = 5e5
EXACT_EFFORT_PER_VALUE = 15

# In a mixture, each value of a transform also takes this for each pair of young nodes.
EXACT_EFFORT_PER_PAIR = 0.5

# At each node, a retailer's table is transformed once for each reorder point of the warehouse, and this many times
# besides, for its demand.
SHARED_TRANSFORMS = 2

# A convolution in the tree of orders takes two transforms and one inverse.
TRANSFORMS_PER_CONVOLUTION = 3

# For each of its two integrals, the approximation takes a fixed time for each retailer. For each span of time and each
# point of the shortfall's lattice, it takes a time for the transforms, and one for each class at each reorder point.
APPROXIMATE_EFFORT_PER_RETAILER = 5e5
APPROXIMATE_EFFORT_PER_VALUE = 40
APPROXIMATE_EFFORT_PER_CLASS = 0.7
