"""An evaluator for normal demand and for large volumes. See "The approximation" in docs/distribution.md.

It solves the equations of the exact evaluation, but on lattices of some hundred points and in coarse spans of time, so
its work does not grow with the volumes. The transform of X is E z^X, at z = exp(−iω).
"""
