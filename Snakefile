from snakemake.utils import min_version

min_version("9.12")


include: "workflow/rules/unsupported.smk"


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"


if settings.config["paper"]:

    include: "workflow/rules/paper.smk"
    include: "workflow/rules/verdict.smk"


include: "workflow/rules/studies.smk"


rule all:
    default_target: True
    input:
        default_targets,


onstart:
    start_run()


prepare_run()
