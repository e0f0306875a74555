"""Frozen, validated values: demand, systems, policies and their measures."""
