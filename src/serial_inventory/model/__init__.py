"""Frozen, validated values: demand, networks, the solvers' problems, policies and their measures."""
