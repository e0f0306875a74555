# The paper's studies, tables and figures. Each can be asked for by name, and builds only what it needs.

from serial_inventory.paper import steps as paper_steps
from serial_inventory.paper.contents import EXAMPLE_FIGURES, EXTENSION_TABLES, FIGURES, STUDY_FIGURES, TABLES

FIGURE_FOLDERS = "|".join(sorted({figure.folder for figure in FIGURES.values()}))  # a study's has a figure5 of its own


rule table:
    """One of the paper's tables, with footnotes where it prints other values."""
    input:
        cases=lambda wildcards: results_of(TABLES[wildcards.name].study),
        printed=lambda wildcards: sources(published(TABLES[wildcards.name].printed)),
    output:
        csv="<results>/tables/{name}.csv",
        typeset=[
            "<results>/tables/{name}.tex",
            report(
                "<results>/tables/{name}.md",
                caption="../report/table.rst",
                category="Tables",
                labels={"table": "{name}"},
            ),
        ],
    log:
        "<logs>/tables/{name}.log",
    wildcard_constraints:
        name="|".join(TABLES),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        printed=lambda wildcards: content_version([published(TABLES[wildcards.name].printed)]),
    shell:
        step(paper_steps.table, name="wildcards.name", inputs="input", csv="output.csv", typeset="output.typeset")


rule extension_tables:
    """The tables that go beyond the paper."""
    input:
        results_of("group1", "group2", "group3", "group4", "random_chains", "group1.incentives"),
    output:
        csv=expand("<results>/extensions/{name}.csv", name=EXTENSION_TABLES),
        typeset=expand("<results>/extensions/{name}.{ending}", name=EXTENSION_TABLES, ending=["md", "tex"]),
    log:
        "<logs>/tables/extensions.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(paper_steps.extension_tables, inputs="input", csvs="output.csv", typeset="output.typeset")


rule example_data:
    """Compute the curves of the worked example in Section 3."""
    input:
        check_run,
    output:
        expand("<results>/figures/{name}.csv", name=EXAMPLE_FIGURES),
    log:
        "<logs>/figures/example_data.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(paper_steps.example_data, csvs="output")


rule figure_data:
    """Gather a figure's data from its study."""
    input:
        lambda wildcards: results_of(*FIGURES[wildcards.name].studies),
    output:
        "<results>/{folder}/{name}.csv",
    log:
        "<logs>/{folder}/{name}.data.log",
    wildcard_constraints:
        folder=FIGURE_FOLDERS,
        name="|".join(STUDY_FIGURES),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(paper_steps.figure_data, name="wildcards.name", inputs="input", csv="output")


rule draw:
    """Draw a figure from its CSV file alone."""
    input:
        "<results>/{folder}/{name}.csv",
    output:
        [f"<results>/{{folder}}/{{name}}{ending}" for ending in settings.style.endings if ending != ".png"],
        report(
            "<results>/{folder}/{name}.png",
            caption="../report/figure.rst",
            category="{folder}",
            labels={"figure": "{name}"},
        ),
    log:
        "<logs>/{folder}/{name}.draw.log",
    wildcard_constraints:
        folder=FIGURE_FOLDERS,
        name="|".join(FIGURES),
    localrule: True
    conda:
        ENVIRONMENT
    params:
        style=lambda wildcards: encode(settings.style),
        caption=lambda wildcards: FIGURES[wildcards.name].caption,
    shell:
        step(paper_steps.draw, name="wildcards.name", csv="input", style="params.style", figures="output")


for target in TABLES:

    rule:
        name:
            target
        input:
            expand(rules.table.output, name=target),


for target, figure in FIGURES.items():

    rule:
        name:
            target
        input:
            # The data too, or Snakemake would not miss it after its job had failed.
            expand([*rules.draw.input, *rules.draw.output], folder=figure.folder, name=target),


rule tables:
    input:
        [getattr(rules, name).input for name in TABLES],


rule figures:
    input:
        [getattr(rules, name).input for name in FIGURES],


TARGETS += [*rules.tables.input, *rules.figures.input, *rules.extension_tables.output]
