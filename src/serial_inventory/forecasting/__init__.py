"""The demand to plan for: `model.py` learns it, `given.py` reads the user's, and `forecaster.py` joins them."""
