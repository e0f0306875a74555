"""The experiments that no study's grid holds: the worked example, small probes and the simulation."""
