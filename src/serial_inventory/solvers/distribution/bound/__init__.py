"""The lower bound for a distribution network. Start with `network.py`."""
