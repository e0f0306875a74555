"""Service targets, local control and late components. See "Targets and local control" in docs/algorithms.md.

The recursion cannot choose reorder points under these. But raising all of them by one unit only shifts the end item's
stock level, so the best common *shift* is a quantile, and a search need only choose the quantities and the *offsets*.
An item's offset is its echelon reorder point, less the echelon point and the quantity of its receiver. Under local
control, that is its local reorder point.

In the comments, what a step *earns* is the most by which a plan of `benchmarks/searches` is dearer without it.
"""
