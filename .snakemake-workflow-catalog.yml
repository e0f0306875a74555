# How the Snakemake workflow catalog is to describe running this workflow.
usage:
  mandatory-flags:
    desc: >-
      Run it in a clone, with Snakemake from an environment that has the packages of environment.yml. It cannot be
      deployed as a module. The target `paper` builds only the paper's own tables, figures and verdict.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
