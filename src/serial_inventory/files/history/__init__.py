"""Sales histories. What is certain is read, the rest is doubted, and an option settles each doubt.

| Step | Makes | Module |
|---|---|---|
| read each file's cells | a `Table` | `table.py` |
| find its columns, and so its layout | `Places` | `columns.py` |
| give each quantity a row | the *records* | `records.py`, `layouts.py`, `strays.py`, `conditions.py`, `quantities.py` |
| read their dates or labels | their times | `stamps.py`, `dates.py`, `labels.py`, `languages.py` |
| find the periods of all the files | a `Calendar` | `calendars.py`, `spacing.py`, `periods.py`, `blanks.py` |
| group them by item and location | a `History` | `reading.py`, `account.py`, `doubts.py`, `splits.py` |
| take one stage's records, without returns | its `Sales` | `sales.py` |
| find a chain's stages among the keys | its `Source`s | `matching.py` |
| turn sales into orders, for a replay | `PastDemand` | `timeline.py` |
"""
