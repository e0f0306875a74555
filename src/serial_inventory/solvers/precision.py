"""How far the solvers' arithmetic can be trusted. Each tolerance is a share of a cost, unless it says otherwise."""

COST_TIE = 1e-12  # costs this near each other are equal, so that the last bits of a sum never choose a policy
SCALE_TIE = 1e-14  # the same for neighbouring large scales, whose costs differ by far less than that
RATIO_TIE = 1e-9  # the same for cost ratios, so that the rounding in 0.1 + 0.1 + 0.1 decides no cluster
PROOF = 1e-11  # a proof holds to this gap, which is above the noise of a whole recursion
EXACTNESS = 1e-7  # the largest error of any cost that is called exact, which is that of a distribution network
# A share of b + h, for a cost that is tiny beside its rates: it sums a hundred probabilities, each cut at 1e-14.
ROUNDING_OF_RATES = 1e-12
