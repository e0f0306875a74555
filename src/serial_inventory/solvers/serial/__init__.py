"""Serial chains under random demand and echelon (r, nq) policies. docs/mathematics/algorithms.md has the arguments."""
