"""A discrete-event simulator that shares no code with the solvers, and so checks them."""
