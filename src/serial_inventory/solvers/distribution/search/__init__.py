"""The search for a distribution network's policy: `refined.py` for the quantities, and `points.py` for the rest.

The heuristics have the warehouse order just when some retailers do. Under random demand it cannot, and may do better
with far smaller batches. So the search also starts from each stage's own EOQ. With up to 50 retailers, or under a
time limit, it follows each kind of start briefly before it compares them.

The search's *main moves* rescale the warehouse's quantity, rescale those of all retailers, look at the whole range of
the warehouse's reorder point again, and let every retailer choose its own quantity. A retailer's cost depends little
on the quantities of the others, so eleven evaluations give each a choice among eleven. Moves of single stages follow
while effort is left. If the effort ends before the main moves have been tried without a gain, as is usual above 50
retailers, the result warns, and `--time-limit` lets the search go on.

Given the quantities and the warehouse's reorder point, each retailer's best point follows directly. The search
compares quantities by a rough form of the approximation, or by the exact cost where that is as quick, at a point of
the warehouse that it finds by going downhill. With a distant supplier it samples two regions: the warehouse may hold
stock, or it may wait for the retailers' orders before it buys.

The finalists are ranked by the exact cost, or by the fine approximation where that would be slow. If the winner is
then over 0.3% dearer than promised, a short second search does without the rough form; above 50 retailers, only under
a time limit. Cost is not convex in the warehouse's point, so for the winner and for the heuristics, all its values
are tried if that takes under about half a second.
"""
