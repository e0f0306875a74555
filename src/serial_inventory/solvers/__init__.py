"""The mathematics: exact costs, heuristics, bounds and the search for the optimum."""
