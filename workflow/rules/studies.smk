# Every study, the paper's or a user's: grid, then compute, then aggregate.

import serial_inventory.report
from serial_inventory.report import steps as report_steps
from serial_inventory.studies import steps as study_steps

# The kernels of these families call those of another, which must be compiled first.
BUILDS_ON = {"constrained": "stochastic", "distribution": "constrained"}


wildcard_constraints:
    study="|".join(STUDIES),
    start=r"\d+",
    stop=r"\d+",
    ending="parquet|json",


rule compile:
    """Fill numba's cache before the fan-out, so that jobs do not race to write it."""
    input:
        lambda wildcards: expand("results/.compiled/{family}", family=BUILDS_ON.get(wildcards.family, [])),
    output:
        "results/.compiled/{family}",
    log:
        "results/logs/compile/{family}.log",
    priority: FIRST
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        step(study_steps.compile, "wildcards.family", "output")


rule grid:
    """List the cases."""
    input:
        lambda wildcards: study(wildcards).chain_files,
    output:
        grid="results/studies/{study}/grid.{ending}",
        digest="results/studies/{study}/grid.{ending}.sha256",
    log:
        "results/logs/{study}/grid.{ending}.log",
    priority: AWAITED
    localrule: True
    conda:
        ENVIRONMENT
    params:
        source=lambda wildcards: encode(study(wildcards).source),
    shell:
        step(study_steps.grid, "params.source", "output.grid", "output.digest")


rule compute:
    """Solve one shard of cases on joblib workers."""
    input:
        grid=lambda wildcards: study(wildcards).grid_file,
        digest=lambda wildcards: f"{study(wildcards).grid_file}.sha256",
        compiled=lambda wildcards: f"results/.compiled/{study(wildcards).kernels}",
        own_code=lambda wildcards: study(wildcards).own_code,
    output:
        "results/studies/{study}/cases/{start}-{stop}.parquet",
    log:
        "results/logs/{study}/{start}-{stop}.log",
    priority: LONG
    conda:
        ENVIRONMENT
    threads: lambda wildcards: study(wildcards).threads
    resources:
        mem_mb=memory,
        runtime=shard_time,
    params:
        plan=lambda wildcards: encode(study(wildcards).plan),
    shell:
        step(
            study_steps.compute,
            "input.grid",
            "input.digest",
            "params.plan",
            "output",
            "threads",
            VERSION,
            "input.own_code",
        )


rule summarise:
    """Check every shard, and reduce them to a summary."""
    input:
        grid=lambda wildcards: study(wildcards).grid_file,
        shards=lambda wildcards: study(wildcards).shards,
    output:
        summary="results/studies/{study}/summary.csv",
        errors="results/studies/{study}/errors.csv",
    log:
        "results/logs/{study}/summarise.log",
    priority: AWAITED
    localrule: True
    conda:
        ENVIRONMENT
    threads: lambda wildcards: 2 if study(wildcards).size > 10**7 else 1
    params:
        plan=lambda wildcards: encode(study(wildcards).plan),
        cases=lambda wildcards: study(wildcards).size,
        shard_size=lambda wildcards: study(wildcards).shard_size,
    shell:
        step(study_steps.summarise, "input.grid", "params.plan", "params.cases", "params.shard_size", "threads")


rule present:
    """Turn a summary into a table, a figure and a page."""
    input:
        summary=rules.summarise.output.summary,
        errors=rules.summarise.output.errors,
        templates=templates(serial_inventory.report),
    output:
        multiext("results/studies/{study}/summary", ".md", ".tex"),
        multiext("results/studies/{study}/errors", *settings.style.endings),
        report(
            "results/studies/{study}/report.html",
            caption="../report/study.rst",
            category="Studies",
            labels={"study": "{study}"},
        ),
    log:
        "results/logs/{study}/present.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: encode({"title": study(wildcards).title, **study(wildcards).config}),
        style=lambda wildcards: encode(settings.style),
    shell:
        step(report_steps.present, "input.summary", "params.config", "params.style")


# All of them, since Snakemake overlooks a new style if that adds a format which nothing asks for.
TARGETS += expand(rules.present.output, study=STUDIES)
