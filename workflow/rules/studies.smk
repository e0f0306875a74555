# Every study, the paper's or a user's: grid, then compute, then aggregate.


rule compile:
    """Fill numba's cache before the fan-out, so that jobs do not race to write it."""
    input:
        lambda wildcards: SIMULATOR if wildcards.family == "simulation" else SOLVERS,
    output:
        "results/.compiled/{family}",
    log:
        "results/logs/compile/{family}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} studies.warm_up:compile_kernels {wildcards.family} {output:q}"


rule grid:
    """List the cases."""
    input:
        chains=lambda wildcards: study(wildcards).source.get("file", []),
        code=code("studies/cases.py", "studies/grids.py"),
    output:
        "results/studies/{study}/grid.{ending,parquet|json}",
    log:
        "results/logs/{study}/grid.{ending}.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    params:
        source=lambda wildcards: as_json(wildcards, "source"),
    shell:
        "step {log:q} studies.grids:write_grid {params.source:q} {output:q}"


rule compute:
    """Solve one shard of cases on joblib workers."""
    input:
        grid=lambda wildcards: study(wildcards).grid_file,
        compiled=lambda wildcards: f"results/.compiled/{study(wildcards).model}",
        code=SOLVERS + code("studies/work.py", "studies/shards.py"),
        own_methods=lambda wildcards: study(wildcards).code,
    output:
        "results/studies/{study}/cases/{start}-{stop}.parquet",
    log:
        "results/logs/{study}/{start}-{stop}.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: lambda wildcards: study(wildcards).threads
    resources:
        mem_mb=shard_memory,
        runtime=shard_minutes,
    params:
        plan=lambda wildcards: as_json(wildcards, "plan"),
    shell:
        "step {log:q} studies.shards:compute_shard {input.grid:q} {params.plan:q} {output:q} {threads} "
        "{input.code:q} {input.own_methods:q}"


rule summarise:
    """Check every shard, and reduce them to a summary."""
    input:
        grid=lambda wildcards: study(wildcards).grid_file,
        shards=lambda wildcards: study(wildcards).shards,
        code=code("studies/summary.py", "studies/store.py"),
    output:
        summary="results/studies/{study}/summary.csv",
        errors="results/studies/{study}/errors.csv",
    log:
        "results/logs/{study}/summarise.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: lambda wildcards: 2 if study(wildcards).size > 10**7 else 1
    resources:
        mem_mb=step_memory,
        runtime=10,
    params:
        plan=lambda wildcards: as_json(wildcards, "plan"),
        sizes=lambda wildcards: [study(wildcards).size, study(wildcards).shard_size],
    shell:
        "step {log:q} studies.summary:summarise {input.grid:q} {params.plan:q} {params.sizes} {threads}"


rule present:
    """Turn a summary into a table, a figure and a page."""
    input:
        summary=rules.summarise.output.summary,
        errors=rules.summarise.output.errors,
        code=PLOTTING + code("files/tables.py", "report/study_page.py", "report/pages.py", "report/templates/*"),
    output:
        multiext("results/studies/{study}/summary", ".md", ".tex"),
        multiext("results/studies/{study}/errors", *ENDINGS),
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
    resources:
        mem_mb=step_memory,
        runtime=10,
    params:
        study=presentation,
        style=lambda wildcards: STYLE,
    shell:
        "step {log:q} report.study_page:present {input.summary:q} {params.study:q} {params.style:q}"
