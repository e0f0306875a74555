"""One warehouse and its retailers under random demand and local (R, nQ) rules. See docs/mathematics/distribution.md."""
