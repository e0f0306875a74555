"""The limits on input. They keep arrays within memory, and costs right to nine digits."""

MAX_STAGES = 256
MAX_RETAILERS = 1_000
MAX_LEAD_TIME_DEMAND = 10_000_000  # mean over the total lead time
MAX_DEMAND_DEVIATION = 200_000  # standard deviation over the total lead time
MAX_ORDER_SIZE = 100_000
MAX_DISTINCT_SIZES = 1_000
MAX_IMPLIED_QUANTITY = 2_000_000  # the EOQ with backorders
MAX_QUANTITY = 20_000_000  # in a given policy
MAX_REORDER_POINT = 10**12
MAX_COST_RATIO = 1e12  # (b + h'_1) over the least of b and the positive h_j
MIN_BACKORDER_RATIO = 1e-4  # b / h'_1
MAX_FFT_COST_RATIO = 1e5  # beyond it, an FFT's noise would near 1e-9 of the cost, so convolutions are direct
MAX_DIRECT_SPREAD = 2_000  # and then the order size and the deviation of demand are held to this
MAX_PERIOD_RATIO = 1_000  # the longest review period over the shortest; and a lead time's deviation over a period
MIN_LEAD_TIME_SD, MAX_LEAD_TIME_SD = 1e-6, 3  # as multiples of the lead time
MAX_RANDOM_RANGE = 20_000_000  # mean demand between the least and the greatest that the times can be
MIN_TARGET, MAX_TARGET = 0.01, 0.999999
SMALLEST, LARGEST = 1e-50, 1e50  # any number but 0, so that no product overflows
