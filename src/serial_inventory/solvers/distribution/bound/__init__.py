"""The lower bound for a distribution network. Start with `network.py`.

These steps keep the work small at any volume, and none of them can raise the result:

- Values of Q₀ are taken in ranges 4% wide, and the last range has no end. W and V rise with Q₀, so they are taken at
  the start of a range, and the first term at the end where it is lower.
- Positions are grouped into a few hundred cells. Each has the least stock, the least backorders and the best service
  of its positions. The two outer cells have no end, and C stays at or below their values of G.
- In (7), each retailer's demand is replaced by one on a coarse lattice whose loss function is nowhere higher. If that
  lowers its mean, α times the difference is taken off V.
- If all order sizes share a factor, amounts count in lots of it. Between two lots, or two points of the lattice, G
  and H lie on or above the straight line. So positions in between cannot make S/Q or P greater, or V less.
"""
