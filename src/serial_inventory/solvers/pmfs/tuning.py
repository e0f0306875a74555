"""The numbers that trade the length of a pmf against its accuracy, or one way to compute it against another."""

# The share of a cost that may be lost by cutting the tails of a pmf. It is just above the precision of a double.
TRUNCATION = 1e-15
# From this deviation of total lead-time demand on, arrays go through FFTs, in whose noise a finer cut would drown.
WIDE_DEVIATION = 1000
# A direct convolution with anything narrower than this is always faster than an FFT.
FFT_WIDTH = 100
# Panjer's recursion may start above 0 for geometric sizes: it forgets its start within so many mean order sizes.
PANJER_MEMORY = 20
# That recursion rescales its values when they pass this, which leaves room to square them in a double.
PANJER_RESCALE = 1e150
# From this deviation on, a normal density at the whole numbers has the right mean and variance to 30 digits.
SMOOTH_NORMAL_DEVIATION = 2
