"""The exact evaluation of a distribution network. Start with `evaluator.py`."""
