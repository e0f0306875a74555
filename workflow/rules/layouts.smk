# The paper's tables and figures with a user's methods, for each study that has the cases of one of the paper's groups.

from serial_inventory.paper import steps as paper_steps
from serial_inventory.paper.contents import LAYOUT_BENCHMARKS, LAYOUT_FIGURES, LAYOUT_TABLES

GROUP_OF = {}
for name, each in settings.studies.items():
    if each.plan.benchmark_name == LAYOUT_BENCHMARKS.get(each.origin):
        GROUP_OF[name] = each.origin
    elif each.origin in LAYOUT_BENCHMARKS:
        warn_once(
            f"{name} gets none of the paper's tables and figures, since its benchmark is not that of {each.origin}."
        )


rule layout_table:
    """One of the paper's tables, with a study's methods."""
    input:
        cases=lambda wildcards: results_of(wildcards.study),
        printed=lambda wildcards: sources(published(wildcards.name)),  # whose parameters choose the cases to show
    output:
        csv="<results>/studies/{study}/{name}.csv",
        typeset=multiext("<results>/studies/{study}/{name}", ".md", ".tex"),
    log:
        "<logs>/{study}/{name}.log",
    wildcard_constraints:
        name=r"table\d",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        table=lambda wildcards: LAYOUT_TABLES[GROUP_OF[wildcards.study], wildcards.name],
        labels=lambda wildcards: encode(study(wildcards).labels),
        printed=lambda wildcards: content_version([published(wildcards.name)]),
    shell:
        step(
            paper_steps.layout_table,
            name="params.table",
            study="wildcards.study",
            labels="params.labels",
            inputs="input",
            csv="output.csv",
            typeset="output.typeset",
        )


rule layout_figure:
    """One of the paper's figures and its data, with a study's methods."""
    input:
        lambda wildcards: results_of(wildcards.study),
    output:
        csv="<results>/studies/{study}/{name}.csv",
        figures=multiext("<results>/studies/{study}/{name}", *settings.style.endings),
    log:
        "<logs>/{study}/{name}.log",
    wildcard_constraints:
        name=r"figure\d",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        labels=lambda wildcards: encode(study(wildcards).labels),
        style=lambda wildcards: encode(settings.style),
    shell:
        step(
            paper_steps.layout_figure,
            name="wildcards.name",
            study="wildcards.study",
            labels="params.labels",
            inputs="input",
            style="params.style",
            csv="output.csv",
            figures="output.figures",
        )


for layout_rule, layouts in ((rules.layout_table, LAYOUT_TABLES), (rules.layout_figure, LAYOUT_FIGURES)):
    for group, layout in layouts:
        TARGETS += expand(layout_rule.output, study=[name for name in GROUP_OF if GROUP_OF[name] == group], name=layout)
