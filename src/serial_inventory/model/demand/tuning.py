"""The numbers that trade the length of a pmf against its accuracy, or one way to compute it against another."""

# The share of a cost that may be lost by cutting the tails of a pmf. It is just above the precision of a double.
TRUNCATION = 1e-15
# Panjer's recursion may start above 0 for geometric sizes: it forgets its start within so many mean order sizes.
PANJER_MEMORY = 20
# That recursion rescales its values when they pass this, which leaves room to square them in a double.
PANJER_RESCALE = 1e150
# From this deviation on, a normal density at the whole numbers has the right mean and variance to 30 digits.
SMOOTH_NORMAL_DEVIATION = 2

# Random times
# Their pmfs are slow to work out, and a solve asks for each several times, so this many are kept.
KEPT_MIXTURES = 16
# The probability that is cut from either end. Under the greatest ratio of costs that is allowed, that is 1e-10 of one.
MIXTURE_TAIL = 1e-16
# At the ends of such a pmf, probabilities below this share of the largest are the noise of the FFT.
FFT_NOISE = 1e-15
# A transform below this adds nothing to a probability that a double can hold, so its further factors are skipped.
NEGLIGIBLE_TRANSFORM = 1e-18
# A mean over a random time takes so many Gauss–Legendre nodes in each panel, across which demand grows by so many
# deviations. That integrates a normal density to about 12 digits.
NODES_PER_PANEL = 8
DEVIATIONS_PER_PANEL = 2
# Below its mean, a gamma time gets panels that halve so many times. What is left is too short to hold any demand.
GAMMA_HALVINGS = 40
# Normal pmfs are worked out in groups of about so many values. Larger ones take more memory, and smaller more calls.
VALUES_PER_GROUP = 2**16
