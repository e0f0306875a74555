"""Serial chains under random demand and echelon (r, nq) policies. docs/algorithms.md has the arguments."""
