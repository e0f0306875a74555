"""The names of the methods, kept apart so that `--help` and config checks need not load the solvers."""

METHODS = ("optimal", "refined", "heuristic1", "heuristic2", "power-of-two", "eoq")
DISTRIBUTION_HEURISTICS = ("heuristic1", "power-of-two", "eoq")
SEARCHES = ("optimal", "refined")  # which work on the exact cost, and which a limit can stop
DETERMINISTIC_METHODS = ("optimal", "best-base", "heuristic", "power-of-two", "relaxed")
ERP_SYSTEMS = ("odoo", "odoo17", "odoo19", "erpnext")  # the first is version 18
