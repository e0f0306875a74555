"""Probability mass functions of demand, and the operations on them that all solvers share."""
