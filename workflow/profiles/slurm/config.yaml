# snakemake --profile workflow/profiles/slurm
# Each rule states its own threads, memory and run time. Only shards, the simulation and the evidence go to
# the cluster; the other steps take seconds and run where Snakemake does. See docs/guides/cluster.md.
executor: slurm
jobs: 100
local-cores: 2
retries: 2 # memory and run time double each time
rerun-incomplete: true
latency-wait: 60
# For a partition or an account, add: --default-resources slurm_partition=NAME slurm_account=NAME
