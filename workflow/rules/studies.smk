# Every study, the paper's or a user's: list its cases, compute each part, join them, and report.

from serial_inventory.report import steps as report_steps

# The kernels of these families call those of another, which must be compiled first.
BUILDS_ON = {"constrained": ["stochastic"], "distribution": ["constrained"]}
COMPARISONS = ["statistics", "by_factor", "pairs", "worst_cases", "times"]
DETERMINISTIC = [name for name, each in KNOWN.items() if each.model == "deterministic"]


wildcard_constraints:
    study="|".join(KNOWN),
    start=r"\d+",
    stop=r"\d+",
    ending="parquet|json",


rule compile:
    """Fill numba's cache before the first fan-out, so that the jobs do not all compile the same code.

    It has no version of its code: all that wait for it would run again after an edit to any solver.
    """
    input:
        lambda wildcards: expand("<results>/.compiled/{family}", family=BUILDS_ON.get(wildcards.family, [])),
    output:
        "<results>/.compiled/{family}",
    log:
        "<logs>/compile/{family}.log",
    priority: FIRST
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        unversioned_step(study_steps.compile, family="wildcards.family", marker="output")


rule grid:
    """List the cases, and check each."""
    input:
        check_run,
        check_results,
        chain_files,
    output:
        grid="<results>/studies/{study}/grid.{ending}",
        digest="<results>/studies/{study}/grid.{ending}.sha256",
    log:
        "<logs>/{study}/grid.{ending}.log",
    priority: AWAITED
    localrule: True
    conda:
        ENVIRONMENT
    params:
        source=lambda wildcards: encode(study(wildcards).source),
        version=cases_version,
    shell:
        step(study_steps.grid, source="params.source", grid="output.grid", digest="output.digest")


rule compute:
    """Solve one shard of cases on joblib workers: by one method, or for the benchmark.

    Under constant demand, a case takes less time to solve than to store, so one job writes the whole shard, and
    its `part` is `cases`.
    """
    input:
        grid=lambda wildcards: grid_of(wildcards.study),
        digest=lambda wildcards: f"{grid_of(wildcards.study)}.sha256",
        compiled=lambda wildcards: f"<results>/.compiled/{study(wildcards).kernels(plan_of(wildcards))}",
        own_files=own_files,
    output:
        "<results>/studies/{study}/{part}/{start}-{stop}.parquet",
    log:
        "<logs>/{study}/{part}/{start}-{stop}.log",
    wildcard_constraints:
        part="|".join(["parts/[^/]+", *(f"(?<=/{name}/)cases" for name in DETERMINISTIC)]),
    priority: LONG
    conda:
        ENVIRONMENT
    threads: lambda wildcards: study(wildcards).threads
    resources:
        mem_mb=memory,
        runtime=shard_time,
    params:
        plan=lambda wildcards: encode(plan_of(wildcards)),
        worker=lambda wildcards: study(wildcards).worker,
        version=lambda wildcards: plan_version(study(wildcards), plan_of(wildcards)),
    shell:
        step(
            study_steps.compute,
            study="wildcards.study",
            grid="input.grid",
            digest="input.digest",
            plan="params.plan",
            worker="params.worker",
            version="params.version",
            shard="output",
            threads="threads",
        )


rule join:
    """Put a shard's parameters and parts side by side."""
    input:
        grid="<results>/studies/{study}/grid.parquet",
        digest="<results>/studies/{study}/grid.parquet.sha256",
        parts=parts_of,
    output:
        "<results>/studies/{study}/cases/{start}-{stop}.parquet",
    log:
        "<logs>/{study}/join/{start}-{stop}.log",
    wildcard_constraints:
        study="|".join(name for name in KNOWN if name not in DETERMINISTIC) or "(?!)",  # which matches none
    priority: AWAITED
    localrule: True
    conda:
        ENVIRONMENT
    params:
        plan=lambda wildcards: encode(study(wildcards).plan),
        upstream=upstream_versions,
    shell:
        step(
            study_steps.join,
            study="wildcards.study",
            grid="input.grid",
            digest="input.digest",
            parts="input.parts",
            plan="params.plan",
            shard="output",
        )


rule summarise:
    """Check every shard, and reduce them to a summary."""
    input:
        grid=lambda wildcards: grid_of(wildcards.study),
        shards=lambda wildcards: shards_of(wildcards.study),
    output:
        summary="<results>/studies/{study}/summary.csv",
        errors="<results>/studies/{study}/errors.csv",
    log:
        "<logs>/{study}/summarise.log",
    priority: AWAITED
    localrule: True
    conda:
        ENVIRONMENT
    threads: lambda wildcards: 2 if study(wildcards).size > 10**7 else 1
    params:
        plan=lambda wildcards: encode(study(wildcards).plan),
        upstream=upstream_versions,
        folder=shard_folder,
        size=lambda wildcards: study(wildcards).size,
        shard_size=lambda wildcards: study(wildcards).shard_size,
    shell:
        step(
            study_steps.summarise,
            study="wildcards.study",
            grid="input.grid",
            plan="params.plan",
            folder="params.folder",
            size="params.size",
            shard_size="params.shard_size",
            summary="output.summary",
            errors="output.errors",
            threads="threads",
        )


rule compare:
    """Break the errors down, set the methods against each other, and find their worst cases and their times."""
    input:
        summary=rules.summarise.output.summary,
        shards=lambda wildcards: shards_of(wildcards.study),
    output:
        **{name: f"<results>/studies/{{study}}/{name}.csv" for name in COMPARISONS},
    log:
        "<logs>/{study}/compare.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        factors=lambda wildcards: encode({"by": study(wildcards).by, "is_drawn": study(wildcards).is_drawn}),
        parts=times_of,
        upstream=upstream_versions,
        folder=shard_folder,
        size=lambda wildcards: study(wildcards).size,
        shard_size=lambda wildcards: study(wildcards).shard_size,
    shell:
        step(
            study_steps.compare,
            summary="input.summary",
            folder="params.folder",
            parts="params.parts",
            size="params.size",
            shard_size="params.shard_size",
            factors="params.factors",
            **{name: f"output.{name}" for name in COMPARISONS},
        )


rule present:
    """Typeset a study's tables, and make its figure and its page."""
    input:
        csvs=[rules.summarise.output.summary, *rules.compare.output],
        errors=rules.summarise.output.errors,
    output:
        tables=expand(
            "<results>/studies/{{study}}/{name}.{ending}", name=["summary", *COMPARISONS], ending=["md", "tex"]
        ),
        figures=multiext("<results>/studies/{study}/errors", *settings.style.endings),
        page=report(
            "<results>/studies/{study}/report.html",
            caption="../report/study.rst",
            category="Studies",
            labels={"study": "{study}"},
        ),
    log:
        "<logs>/{study}/present.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        config=lambda wildcards: encode({"title": study(wildcards).title, **study(wildcards).config}),
        labels=lambda wildcards: encode(study(wildcards).labels),
        style=lambda wildcards: encode(settings.style),
        templates=templates_version("report"),
        upstream=upstream_versions,
    shell:
        step(
            report_steps.present,
            csvs="input.csvs",
            errors="input.errors",
            config="params.config",
            labels="params.labels",
            style="params.style",
            tables="output.tables",
            figures="output.figures",
            page="output.page",
        )


# Every output of `present`, since Snakemake overlooks a new style if that adds a format which nothing asks for.
TARGETS += expand([*rules.compare.output, *rules.present.output], study=STUDIES)
if workflow.is_main_process:  # naming the shards may mean reading a chain file, which no cluster job should
    TARGETS += results_of(*STUDIES)
