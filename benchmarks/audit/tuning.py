"""The audit's tolerances, and the numbers that trade its time against what it can tell."""

# What the product promises.
TARGET_TOLERANCE = 0.003  # by which simulated service may miss its target: 0.3 points
COST_TOLERANCE = 0.005  # the share by which the reported cost may differ from the simulated one
RIVAL_TOLERANCE = 0.005  # the share by which the default may cost more than a rival
PADDING_TOLERANCE = 0.01  # the same for the rival that pads late components' lead times
MEAN_RIVAL_TOLERANCE = 0.0005  # the same, on average over the cases
MEDIAN_EMPTY_RUNS = 0.9  # the median solve, in empty Snakemake runs
SLOWEST_EMPTY_RUNS = 18.0  # the slowest solve, likewise
ROUNDING = 1e-6  # numbers that should be equal may differ by this share; the least exact costs have seven digits

# A solve is given up after so many empty runs. It has failed by then, and must not hold up the audit.
PATIENCE_EMPTY_RUNS = 2 * SLOWEST_EMPTY_RUNS

# The simulation. A "memory" is the time in which a network forgets its state. A "draw" is one random time.
# The risks are those of one look at one measure. A run takes thousands of looks, and one false failure fails it all,
# so a failure needs far more evidence than a pass.
RISK_OF_FALSE_PASS = 0.005
RISK_OF_FALSE_FAILURE = 1e-6
FIRST_LOOK = 20  # replications before any verdict, so that their variance is roughly known
LOOK_GROWTH = 1.5  # the factor by which the replications grow between looks; more looks would add to the risks
LEAST_MEMORIES = 2_000  # before a pass, so that shortages in 0.3% of all memories would have been seen several times
MOST_DRAWS = 150_000_000  # for one case. More would leave fewer cases undecided, and make the audit longer.
CHAIN_SAMPLES = 10_000  # sampled units in a replication of a chain or a tree: enough to hide the cost of numpy's calls
CUSTOMERS_PER_SAMPLE = 20  # listed sizes need every customer drawn, so their samples are no further apart than this
RETAILER_DRAWS = 5_000  # the least for each retailer in a replication, on average; it too hides the cost of calls
REPLICATION_MEMORIES = 50  # the least that a replication measures, so that most of its draws are not for the margins
MARGIN_MEMORIES = 4  # left out at each end of a replication of a distribution network
SAMPLES_PER_MEMORY = 10  # the least at a retailer. Units of one memory are alike, so many more would add little.
SPARE_DEVIATIONS = 8  # by which the units drawn exceed a retailer's mean demand, so that they outlast the replication

# The plain search. Its limits hold for each of its two starts.
SEARCH_EVALUATIONS = 1_000
SEARCH_SECONDS = 1.0  # of process time; the cost of one evaluation varies too much for a count alone to bound the work
SEARCH_FACTORS = (2.0, 1.3, 1.1, 1.03)  # the sizes of its moves, from coarse to fine
SEARCH_PRECISION = 0.0005  # the share of the cost that it may lose by not finding reorder points to the unit
FIRST_STRIDE = 8  # of the search for a reorder point, in steps of that precision

# The paddings that are tried, in deviations of each late lead time.
PADDINGS = [half_steps / 2 for half_steps in range(17)]

# A raised target misses this share of what the case's target does. A slight rise makes the closest rival.
RAISED_TARGET_MISSES = 0.95
