"""The tuned numbers of the solver for distribution networks.

Each comment says what its number trades off. Unless it derives the value, that is a choice by trial. What it *earns*
is the most by which a plan of `benchmarks/searches` is dearer without it.
"""

from typing import NamedTuple

# Which evaluator is used

# Beyond this size of one evaluation, the approximation is used, and the result says so.
MOST_EXACT_CELLS = 1.1e9

# It is also used if the warehouse's time is random, and needs more nodes than this. The work of preparing them grows as
# their cube. A time that needs so many holds thousands of customers, and then the approximation is good.
MOST_MIXTURE_NODES = 256


# Effort, in cells of arrays

# An evaluation counts so many for each retailer beside its own, since a small one's time goes into calls of NumPy.
RETAILER_EFFORT = 30_000

# Up to this effort, about half a second, a step is quick. One that only might find a cheaper plan gets no more.
QUICK_EFFORT = 3.5e7


# The search for the warehouse's reorder point

# A scan of all its values takes so many at a time, which share their transforms.
POINTS_PER_GROUP = 48

# Otherwise a window of points moves downhill, with this many on either side of its centre.
WINDOW_REACH = 2

# It starts from the best of about so many points across each region of the whole range.
ROUGH_POINTS = 16

# Those points leave out the range in which the warehouse is short by more than so many deviations of the orders.
REGION_DEVIATIONS = 3

# Its stride is this share of that deviation, over which cost changes little. A finalist's is so many times shorter,
# which earns 0.7%.
STRIDE_OF_DEVIATION = 1 / 6
STRIDE_REDUCTION = 16

# No point is tried that lies more than this many deviations above the mean orders: the warehouse never runs out there.
HIGHEST_WAREHOUSE_DEVIATIONS = 6


# The search over quantities

# It stops at this effort, of which the starts and their brief searches may take half,
# or after so many tries for each stage without a gain.
SEARCH_EFFORT = 2e8
PATIENCE_PER_STAGE = 30

# If its main moves are then still gaining, it goes on up to this effort. With more than so many retailers that would
# buy only a few tries, so it stops and says so. A user's time limit takes the place of this effort, for any number.
# Going on earns 1%.
MOST_SEARCH_EFFORT = 7e8
MOST_RETAILERS_TO_GO_ON = 50

# A gain of less than this share does not count as progress.
REAL_GAIN = 5e-4

# Cost is jagged, so quantities that cost this share more than the incumbent's are still worth a closer look.
# That earns 1.3%.
SLACK = 0.015

# If the winner costs this share more than the rough approximation promised, that has misled the search. A second one
# without it gets this share of the most effort.
MISLEADING_ERROR = 0.003
CAREFUL_SHARE = 1 / 2

# Common factors are tried up to the quantity that this share of the retailers stay below.
FACTOR_QUANTILE = 1 / 4

# Up to so many retailers, one quantity for all stages is tried too.
FEW_RETAILERS = 4

# The ratios by which quantities move. The first also limits an extrapolation.
FAR_MOVE = 2
LONG_MOVE = 1.12
SHORT_MOVE = 1.04

# The shares by which each retailer's quantity is tried larger and smaller, when all choose at once.
RECOMBINATION_SHARES = (0.04, 0.1, 0.2, 0.35, 0.6)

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

# The times that are followed reach this many deviations of the orders either way, which leaves out 3e-6.
TIME_DEVIATIONS = 4.5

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


# The lower bound. It is valid for any values of these: they trade its tightness against time and memory.

# The shares of its holding cost rate that a retailer tries to pass to the stock that waits after a delivery, besides 0.
WAITING_HOLDING_SHARES = (0.4, 0.75, 1.0)

# The shares of the least holding cost and of the least backorder cost that are tried for the pooled network.
POOLED_SHARES = ((0.25, 0.1), (0.5, 0.1), (0.5, 0.3), (0.75, 0.3), (1.0, 0.1), (1.0, 0.3), (1.0, 0.6))

# The prices θ that are tried, as multiples of the greatest cost of holding a retailer's batch.
TIME_PRICES = (0, 0.1, 0.2, 0.35, 0.5, 0.7, 1.0)

# The prices c₁ that are tried, as multiples of the median cost of holding a retailer's batch until it is sold.
RETAILERS_SPELL_PRICES = (0, 0.1, 0.25, 0.5)

# The prices c₀, the rewards for service, and the weights that give the fill rate which a target for no stockout implies
# each rise geometrically through so many values. The first two run from this share of the least that seems natural to
# this share of the greatest.
GRID_VALUES = 16
LEAST_SHARE = 0.1
GREATEST_SHARE = 1.5

# The positions over which service changes are divided into at most so many cells, and as many more lie on either side.
# A cell understates the stock by up to its own size.
CELLS = 200

# Those outer cells, and the ranges of the warehouse's quantity, each end this share further out than the last. The
# bound loses up to that share of the warehouse's cost. Both reach so many times the stage's usual quantity.
GROWTH = 0.04
REACH = 8

# The pooled network's lattice has about this many steps in the sum of the retailers' deviations of lead-time demand.
POOLED_STEPS = 4000
