from snakemake.utils import min_version

min_version("9.10")


configfile: f"{workflow.basedir}/config/config.yaml"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/studies.smk"


if settings.config["paper"]:

    include: "workflow/rules/paper.smk"
    include: "workflow/rules/verdict.smk"


rule all:
    default_target: True
    input:
        everything(),
