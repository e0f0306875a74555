"""From the rows of a chain file or a study to a network, and back."""
