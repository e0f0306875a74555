# Tables and figures. Each can be asked for by name, and builds only what it needs.


rule table:
    """One of the paper's tables, with footnotes where it prints other values."""
    input:
        cases=lambda wildcards: checked(TABLES[wildcards.name]),
        printed=lambda wildcards: str(PUBLISHED / f"{wildcards.name[-6:]}.csv"),
        code=code("files/tables.py", "report/paper_tables.py", "report/digits.py", "report/results.py"),
    output:
        csv="results/tables/{name}.csv",
        tex="results/tables/{name}.tex",
        md=report(
            "results/tables/{name}.md",
            caption="../report/table.rst",
            category="Tables",
            labels={"table": "{name}"},
        ),
    log:
        "results/logs/tables/{name}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} report.paper_tables:write {input.printed:q} {output.csv:q}"


rule extension_tables:
    """The tables that go beyond the paper."""
    input:
        cases=checked("group1", "group2", "group3", "group4", "random_chains"),
        code=code("files/tables.py", "report/extensions.py", "report/results.py"),
    output:
        csv=expand("results/extensions/{name}.csv", name=["proofs", "bounds", "safety"]),
        typeset=expand("results/extensions/{name}.{ending}", name=["proofs", "bounds", "safety"], ending=["md", "tex"]),
    log:
        "results/logs/tables/extensions.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} report.extensions:write {output.csv:q}"


rule example_data:
    """Compute the curves of the worked example in Section 3."""
    input:
        SOLVERS + code("report/figure_data.py", "report/worked_example.py"),
    output:
        expand("results/figures/{name}.csv", name=EXAMPLE_FIGURES),
    log:
        "results/logs/figures/example_data.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} report.figure_data:write {output:q}"


rule figure_data:
    """Gather a figure's data from its study."""
    input:
        cases=lambda wildcards: checked(STUDY_FIGURES[wildcards.name]),
        code=code("report/figure_data.py", "report/results.py"),
    output:
        "results/{folder}/{name}.csv",
    log:
        "results/logs/{folder}/{name}.data.log",
    wildcard_constraints:
        name="|".join(STUDY_FIGURES),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} report.figure_data:write {output:q}"


rule draw:
    """Draw a figure from its CSV file alone."""
    input:
        data="results/{folder}/{name}.csv",
        code=PLOTTING,
    output:
        [f"results/{{folder}}/{{name}}{ending}" for ending in ENDINGS if ending != ".png"],
        report(
            "results/{folder}/{name}.png",
            caption="../report/figure.rst",
            category="{folder}",
            labels={"figure": "{name}"},
        ),
    log:
        "results/logs/{folder}/{name}.draw.log",
    wildcard_constraints:
        name="|".join(FIGURES),
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    params:
        style=lambda wildcards: STYLE,
        caption=lambda wildcards: CAPTIONS[wildcards.name],
    shell:
        "step {log:q} report.figures:draw {input.data:q} {params.style:q}"


rule tables:
    input:
        expand(rules.table.output, name=TABLES),


rule figures:
    input:
        [stem + ending for stem in FIGURES.values() for ending in ENDINGS],


for target in TABLES:

    rule:
        name:
            target
        input:
            expand(rules.table.output, name=target),


for target, stem in FIGURES.items():

    rule:
        name:
            target
        input:
            multiext(stem, *ENDINGS),
