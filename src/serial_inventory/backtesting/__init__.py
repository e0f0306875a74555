"""Plans made from earlier sales, and played on later ones.

| Step | Module |
|---|---|
| choose the dates, and estimate each chain's demand at each | `schedule.py` |
| plan one chain at those dates, and play its rules | `trial.py`, `textbook.py` |
| add the chains up | `outcomes.py` |
| show them | `tables.py`, `page.py`, `frames.py` |
"""
