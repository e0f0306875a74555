"""From what we compute for each printed claim to the verdict on it, and the gate that checks that."""
