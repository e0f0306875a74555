"""Service targets, local control and late components.

See "Targets and local control" in docs/mathematics/algorithms.md.

The recursion cannot choose reorder points under these. But raising all of them by one unit only shifts the end item's
stock level, so the best common *shift* is a quantile, and a search need only choose the quantities and the *offsets*.
An item's offset is its echelon reorder point, less the echelon point and the quantity of its receiver. Under local
control, that is its local reorder point.

In the comments, what a step *earns* is the most by which a plan of `benchmarks/searches` is dearer without it.

The search starts from the quantities for steady demand, from those of Heuristic I, and in a chain from the echelon
optimum without the target, which gets about a second of effort. With lot rules and no backorder cost, a price on
shortage stands in for the target there. Under local control, the best few quantities of each pass also get a descent
from fresh offsets.

Large volumes take several passes, from a coarse lattice to a fine one. The step divides the large quantities. A
quantity below half a step, such as the 1 of a stage with no fixed cost, counts as one step, and stays as it is while
the large ones are rescaled. In a tree, the large quantities of different branches are kept on multiples of a common
step.

Stopping. A pass has converged when all neighbours of its best quantities have been tried, and either nothing
promising is left or a set effort has passed without a gain of 0.01%. If some seconds of effort end it before that,
the result warns. A time limit takes the place of that limit.

Trees. An exact evaluation needs a table with a row for each of the end item's batches in the cycle that the items
share. If that is too large, the end item's quantity is raised, say from 1 to 30, and the others are rounded to suit.
This applies to the heuristics too. The default warns if it seems to cost more than 0.5%.
"""
