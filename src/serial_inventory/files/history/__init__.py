"""Sales histories, in steps that each make a new value.

| Step | Makes | Module |
|---|---|---|
| find the columns, and so the layout | `Places` | `columns.py` |
| read the cells, of any layout | `Records`, a typed table | `layouts.py`, with `dates.py` and `periods.py` |
| sort the records by item and location | a `History` | `reading.py` |
| take one stage's records, without returns | its `Sales` | `sales.py` |
| match a chain's stages with their sales | its rows, with demand | `matching.py` |
"""
