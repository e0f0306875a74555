"""Sales histories, in steps that each make a new value.

| Step | Makes | Module |
|---|---|---|
| find the columns, and so the layout | `Places` | `columns.py` |
| read the cells, of any layout | `Records`, a typed table | `layouts.py`, with `cells.py`, `strays.py` and `times.py` |
| sort the records by item and location | a `History` | `reading.py`, with `doubts.py` |
| take one stage's records, without returns | its `Sales` | `sales.py` |
| match a chain's stages with their sales | its rows, with demand | `matching.py` |
| turn sales into orders, for a replay | `PastDemand` | `timeline.py` |
"""
