"""All that knows Shang (2005): its experiments, tables and figures, and the verdict on its claims."""
