"""What the Snakefile needs from Python: the checked config, and a way to run typed functions as jobs."""
