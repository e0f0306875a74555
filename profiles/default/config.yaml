# Snakemake applies this to every run. Its own default scheduler needs the cbc solver, which some platforms lack.
scheduler: greedy
