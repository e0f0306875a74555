# The verdict on the paper: simulation, evidence, claims, the check and the report.

from serial_inventory.paper.contents import PRINTED_FIGURES, PRINTED_TABLES
from serial_inventory.paper.experiments.selection import Selection

SELECTIONS = [Selection(**spec) for spec in settings.paper["simulation"]]
PRINTED_VALUES = [published(name) for name in ("statements", *PRINTED_TABLES)]
DIFFERENCES = published("differences")
TITLES = {name: {"title": each.title, "labels": each.labels} for name, each in STUDIES.items()}
SNAPSHOT = {  # all that decides the results of a run
    "studies": {name: each.config for name, each in STUDIES.items()},
    "simulation": settings.paper["simulation"],
    "plot": settings.config["plot"],
}


rule simulate:
    """Simulate the chosen policies on joblib workers."""
    input:
        cases=results_of(*sorted({selection.study for selection in SELECTIONS})),
        compiled="<results>/.compiled/simulation",
    output:
        "<results>/studies/simulation/cases.parquet",
    log:
        "<logs>/simulation/simulate.log",
    priority: AWAITED
    conda:
        ENVIRONMENT
    threads: settings.config["threads"]
    resources:
        mem_mb=memory,
        runtime=10,
    params:
        selections=lambda wildcards: encode(SELECTIONS),
    shell:
        step(
            paper_steps.simulate,
            selections="params.selections",
            inputs="input.cases",
            runs="output",
            threads="threads",
        )


rule coverage:
    """Count the intervals that cover the exact cost."""
    input:
        rules.simulate.output,
    output:
        "<results>/studies/simulation/summary.csv",
    log:
        "<logs>/simulation/coverage.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(paper_steps.coverage, runs="input", summary="output")


rule evidence:
    """Run the small experiments that the claims need."""
    input:
        grids=[grid_of(name) for name in ("group1", "group3", "group4", "assembly")],
        cases=results_of("group1"),
        compiled=["<results>/.compiled/stochastic", "<results>/.compiled/deterministic"],
    output:
        "<results>/evidence.json",
    log:
        "<logs>/evidence.log",
    priority: AWAITED
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=10,
    shell:
        step(paper_steps.evidence, inputs="input", json="output")


rule claims:
    """Give every printed number and claim its status."""
    input:
        axes=grid_of("deterministic"),
        cases=results_of("deterministic", "group1", "group2", "group3", "group4", "assembly"),
        simulation=rules.simulate.output,
        evidence=rules.evidence.output,
        printed=sources(*PRINTED_VALUES),
    output:
        claims=report("<results>/claims.csv", caption="../report/claims.rst", category="Verdict"),
        brief="<results>/verdict.txt",
    log:
        "<logs>/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        printed=content_version(PRINTED_VALUES),
    shell:
        step(paper_steps.claims, inputs="input", csv="output.claims", brief="output.brief")


rule check:
    """Fail if a difference from the paper is new or has moved, or if the simulator disagrees."""
    input:
        claims=rules.claims.output.claims,
        recorded=sources(DIFFERENCES),
        coverage=rules.coverage.output,
    output:
        "<results>/check.txt",
    log:
        "<logs>/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        recorded=content_version([DIFFERENCES]),
    shell:
        step(
            paper_steps.check,
            claims="input.claims",
            recorded="input.recorded",
            coverage="input.coverage",
            confirmation="output",
        )


rule verdict_page:
    """Write the report."""
    input:
        claims=rules.claims.output.claims,
        coverage=rules.coverage.output,
        evidence=rules.evidence.output,
        simulation=rules.simulate.output,
        cases=results_of("group1", "group2", "group3", "group4", "random_chains", "group1.incentives"),
        printed=sources(*PRINTED_VALUES),
        timing="<results>/extensions/timing.csv",
        tables=rules.tables.input + rules.extension_tables.output,
        figures=rules.figures.input,
        studies=expand([*rules.present.input.csvs, *rules.present.output], study=STUDIES),
    output:
        page=report("<results>/report.html", caption="../report/report.rst", category="Verdict"),
        config="<results>/config.yaml",
    log:
        "<logs>/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        titles=lambda wildcards: encode(TITLES),
        config=lambda wildcards: encode(SNAPSHOT),
        printed=content_version(PRINTED_VALUES),
        templates=templates_version("report", "paper"),
    shell:
        step(
            paper_steps.verdict_page,
            inputs="input",
            titles="params.titles",
            config="params.config",
            page="output.page",
            snapshot="output.config",
        )


rule paper:
    """The paper's own tables, figures and verdict, and no study beyond it."""
    input:
        [getattr(rules, name).input for name in (*PRINTED_TABLES, *PRINTED_FIGURES)],
        # Every step's output, or Snakemake would not miss it after its job had failed.
        [rule.output for rule in (rules.simulate, rules.coverage, rules.evidence, rules.claims, rules.check)],


TARGETS += [*rules.paper.input, *rules.verdict_page.output]
