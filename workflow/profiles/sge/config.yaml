# snakemake --profile workflow/profiles/sge
# For Grid Engine. Sites name their parallel environment and their memory resource as they like: if yours are not
# `smp` and `mem_free`, copy this folder. See docs/guides/cluster.md.
executor: cluster-generic
cluster-generic-submit-cmd: >-
  mkdir -p .snakemake/sge_logs &&
  qsub -terse -V -cwd -S /bin/sh -N {rule} -j y -o .snakemake/sge_logs -pe smp {threads}
  -l mem_free=$(({resources.mem_mb} / {threads}))M -l h_rt=0:{resources.runtime}:0
cluster-generic-status-cmd: status.sh
cluster-generic-cancel-cmd: qdel
jobs: 100
local-cores: 2
retries: 2 # memory and run time double each time
rerun-incomplete: true
latency-wait: 60
max-status-checks-per-second: 2
