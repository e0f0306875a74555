"""A fixed set of cases with their best known costs, on which to judge a change to a search.

See "Adding things" in CONTRIBUTING.md.
"""
