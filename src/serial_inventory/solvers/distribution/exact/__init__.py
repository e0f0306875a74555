"""The exact evaluation of a distribution network. Start with `evaluator.py`.

The *size* of an evaluation decides whether it is exact. With N retailers, and the symbols of the manual:

    size = 3 n Σ (s w + log₂(N + 1) (max Q + 2 m L₀) / g)

- n counts the nodes of the two integrals. Each has 6, and 2.5 more for each standard deviation by which the mean orders
  grow in its time: L₀, or about Q₀/M, where M = Σ m.
- w is 2Q, plus the units that the retailer's demand in L₀ + L + Q₀/M all but surely stays below.
- s is 1 for Poisson demand and geometric sizes. Otherwise it is the largest order over f; for negative binomial demand,
  that is about 35 times the variance over the mean.

If the warehouse's time is random, its integral may have at most 256 nodes, and their square times Σ w / 100 is added.
"""
