# snakemake --profile workflow/profiles/pbs
# For OpenPBS and PBS Professional. To name a queue or an account, copy this folder. See docs/guides/cluster.md.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p .snakemake/pbs_logs &&
  qsub -V -N {rule} -j oe -o .snakemake/pbs_logs
  -l select=1:ncpus={threads}:mem={resources.mem_mb}mb -l walltime=00:{resources.runtime}:00
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: qdel
jobs: 100
local-cores: 2
retries: 2 # memory and run time double each time
rerun-incomplete: true
latency-wait: 60
max-status-checks-per-second: 2
