"""The search for a distribution network's policy: `refined.py` for the quantities, and `points.py` for the rest."""
