# Every study, the paper's or a user's: grid, then compute, then summarise.

from serial_inventory.report import steps as report_steps

# The kernels of these families call those of another, which must be compiled first.
BUILDS_ON = {"constrained": ["stochastic"], "distribution": ["constrained"]}


wildcard_constraints:
    study="|".join(STUDIES),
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
        lambda wildcards: sources(*study(wildcards).chain_files),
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
    """Solve one shard of cases on joblib workers."""
    input:
        grid=lambda wildcards: grid_of(wildcards.study),
        digest=lambda wildcards: f"{grid_of(wildcards.study)}.sha256",
        compiled=lambda wildcards: f"<results>/.compiled/{study(wildcards).kernels}",
        own_code=own_code,
    output:
        "<results>/studies/{study}/cases/{start}-{stop}.parquet",
    log:
        "<logs>/{study}/{start}-{stop}.log",
    priority: LONG
    conda:
        ENVIRONMENT
    threads: lambda wildcards: study(wildcards).threads
    resources:
        mem_mb=memory,
        runtime=shard_time,
    params:
        plan=lambda wildcards: encode(study(wildcards).plan),
        worker=lambda wildcards: study(wildcards).worker,
        code=solvers_version,
    shell:
        step(
            study_steps.compute,
            study="wildcards.study",
            grid="input.grid",
            digest="input.digest",
            plan="params.plan",
            worker="params.worker",
            code="params.code",
            shard="output",
            threads="threads",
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
        # When a job fails, Snakemake records its new params and does not miss its output.
        # With these, the old summary does not pass for a new one.
        upstream=lambda wildcards: [cases_version(wildcards), solvers_version(wildcards)],
        # The shards' names may be too many for one command, so these three stand for them.
        folder=lambda wildcards, input: subpath(input.shards[0], parent=True),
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


rule present:
    """Turn a summary into a table, a figure and a page."""
    input:
        summary="<results>/studies/{study}/summary.csv",
        errors="<results>/studies/{study}/errors.csv",
    output:
        tables=multiext("<results>/studies/{study}/summary", ".md", ".tex"),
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
        style=lambda wildcards: encode(settings.style),
        templates=templates_version("report"),
    shell:
        step(
            report_steps.present,
            summary="input.summary",
            errors="input.errors",
            config="params.config",
            style="params.style",
            tables="output.tables",
            figures="output.figures",
            page="output.page",
        )


# Every output of `present`, since Snakemake overlooks a new style if that adds a format which nothing asks for.
TARGETS += expand(rules.present.output, study=STUDIES)
# As a function, since naming the shards may mean reading a chain file, which no cluster job should.
TARGETS.append(lambda wildcards: results_of(*STUDIES))
