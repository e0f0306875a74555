"""An evaluator for normal demand and for large volumes. See "The approximation" in docs/mathematics/distribution.md.

It solves the equations of the exact evaluation, but on lattices of some hundred points and in coarse spans of time, so
its work does not grow with the volumes. The transform of X is E z^X, at z = exp(−iω).

Demand is integrated over a span of delays exactly, so spans may be long. If the warehouse's position can be negative,
the shortfall also has the retailer's own demand until the warehouse orders, whose pmf comes from equation (3). The part
of the shortfall without any delay is kept in whole units.
"""
