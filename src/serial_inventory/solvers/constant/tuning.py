"""The tolerances of the constant-demand solver.

Both keep floating-point rounding from deciding between policies that cost the same. Each has to exceed that rounding,
which is about 1e-16 of the result for each operation, and yet be too small to matter to the cost. Within those limits
their sizes are a free choice.
"""

# The paper's heuristic rounds a ratio up only if its square passes the break-even point by more than this share.
# So a tie goes to the smaller multiple.
ROUND_UP_MARGIN = 1e-12

# The exact search replaces its incumbent only by a policy that is cheaper by more than this share.
# So a tie goes to the policy that was found first.
LEAST_IMPROVEMENT = 1e-14
