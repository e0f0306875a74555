"""Studies as data: config, grid, shards on joblib workers, summaries."""

FORMAT_VERSION = 1  # of grids, per-case results and summaries
TIES_APART = "-ties-apart"  # after a heuristic's name
LOCAL = "local"  # a study's name for `optimal` under local control
ALONE = "alone"  # in a distribution network, each site plans for itself
IGNORE_TIMING = "ignore-timing"  # the best plan for continuous review and constant lead times, at its true cost
SECONDS = "_seconds"  # after a method's name, for the column of a part that has its times
SAME = 1e-7  # errors, in percent, that are this close count as equal: 1e-9 of the cost
