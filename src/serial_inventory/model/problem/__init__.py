"""Networks as the solvers see them, and the translation to and from a user's."""
