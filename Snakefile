# The workflow is in workflow/, where Snakemake's tools look for it. This file runs it from the top of a clone.


include: "workflow/rules/index.smk"


rule all:
    input:
        TARGETS,
