# The whole workflow but its default target, which Snakemake would not take from an included file.
# These files share one namespace, so each uses the names of the others.

from snakemake.utils import min_version

min_version("9.23.1")


report: "../report/workflow.rst"


pathvars:
    logs="<results>/logs",


include: "package.smk"
include: "common.smk"
include: "checks.smk"
include: "functions.smk"
include: "studies.smk"


if settings.config["paper"]:

    include: "paper.smk"
    include: "verdict.smk"


if any(each.origin in settings.built_in for each in settings.studies.values()):

    include: "layouts.smk"


if settings.config["fork_server"] and IS_MAIN:

    include: "fork_server.smk"


if IS_MAIN and workflow.is_main_process:
    announce_results()
