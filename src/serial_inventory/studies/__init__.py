"""Studies as data: config, grid, shards on joblib workers, summaries."""
