# How the Snakemake workflow catalog is to describe running this workflow.
usage:
  mandatory-flags:
    desc: >-
      Snakemake's own environment needs the workflow's Python package: `pip install git+REPOSITORY@TAG`, with the
      repository and the tag that you deployed. The target `paper` builds only the paper's own tables, figures and verdict.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
