"""Service targets and local control, for chains and assemblies. See docs/algorithms.md.

The recursion cannot choose reorder points under either. But raising all of them by one unit only shifts the end item's
stock level, so the best common shift is a quantile, and a search need only choose their differences and the quantities.
"""
