# The verdict on the paper: simulation, evidence, claims, the check and the report.

import serial_inventory.paper
import serial_inventory.report
from serial_inventory.paper.contents import PRINTED_FIGURES, PRINTED_TABLES


rule simulate:
    """Simulate the chosen policies on joblib workers."""
    input:
        cases=results_of(*sorted({selection.study for selection in paper.selections})),
        compiled="results/.compiled/simulation",
    output:
        "results/studies/simulation/cases.parquet",
    log:
        "results/logs/simulation/simulate.log",
    priority: AWAITED
    conda:
        ENVIRONMENT
    threads: settings.config["threads"]
    resources:
        mem_mb=memory,
        runtime=10,
    params:
        selections=lambda wildcards: encode(paper.selections),
    shell:
        step(paper_steps.simulate, "params.selections", "output", "threads")


rule coverage:
    """Count the intervals that cover the exact cost."""
    input:
        rules.simulate.output,
    output:
        "results/studies/simulation/summary.csv",
    log:
        "results/logs/simulation/coverage.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(paper_steps.coverage, "input", "output")


rule evidence:
    """Run the small experiments that the claims need."""
    input:
        cases=results_of("group1", "group3", "group4", "assembly"),
        compiled=["results/.compiled/stochastic", "results/.compiled/deterministic"],
    output:
        "results/evidence.json",
    log:
        "results/logs/evidence.log",
    priority: AWAITED
    conda:
        ENVIRONMENT
    resources:
        mem_mb=memory,
        runtime=10,
    shell:
        step(paper_steps.evidence, "output")


rule claims:
    """Give every printed number and claim its status."""
    input:
        cases=results_of("deterministic", "group1", "group2", "group3", "group4", "assembly"),
        simulation=rules.simulate.output,
        evidence=rules.evidence.output,
        statements=f"{PUBLISHED}/statements.csv",
        tables=[f"{PUBLISHED}/{name}.csv" for name in PRINTED_TABLES],
    output:
        claims=report("results/claims.csv", caption="../report/claims.rst", category="Verdict"),
        brief="results/verdict.txt",
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(paper_steps.claims, "input.statements", "input.evidence", "output.claims", "output.brief")


rule check:
    """Fail if a difference from the paper is new or has moved, or if the simulator disagrees."""
    input:
        claims=rules.claims.output.claims,
        recorded=f"{PUBLISHED}/differences.csv",
        coverage=rules.coverage.output,
    output:
        "results/check.txt",
    log:
        "results/logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(paper_steps.check, "input.claims", "input.recorded", "input.coverage", "output")


rule verdict_page:
    """Write the report."""
    input:
        claims=rules.claims.output.claims,
        coverage=rules.coverage.output,
        statements=rules.claims.input.statements,
        tables=rules.tables.input + rules.extension_tables.output,
        figures=rules.figures.input,
        studies=expand("results/studies/{study}/report.html", study=STUDIES),
        templates=templates(serial_inventory.report, serial_inventory.paper),
    output:
        page=report("results/report.html", caption="../report/report.rst", category="Verdict"),
        config="results/config.yaml",
    log:
        "results/logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        titles=lambda wildcards: encode({name: each.title for name, each in STUDIES.items()}),
        config=lambda wildcards: encode(paper.snapshot(STUDIES, settings)),
    shell:
        step(paper_steps.verdict_page, "input.statements", "params.titles", "params.config", "output.page")


rule paper:
    """The paper's own tables, figures and verdict, and no study beyond it."""
    input:
        [getattr(rules, name).input for name in (*PRINTED_TABLES, *PRINTED_FIGURES)],
        rules.claims.output,
        rules.check.output,


TARGETS += [*rules.paper.input, *rules.verdict_page.output]
