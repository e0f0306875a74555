# The verdict on the paper: simulation, evidence, claims, the check and the report.


rule simulate:
    """Simulate the chosen policies on joblib workers."""
    input:
        cases=checked(*sorted({selection["study"] for selection in settings.simulation})),
        compiled="results/.compiled/simulation",
        code=SIMULATOR + code("studies/simulated.py"),
    output:
        "results/studies/simulation/cases.parquet",
    log:
        "results/logs/simulation/simulate.log",
    priority: 1
    conda:
        ENVIRONMENT
    threads: settings.config["threads"]
    resources:
        mem_mb=shard_memory,
        runtime=10,
    params:
        selections=lambda wildcards: json.dumps(settings.simulation),
    shell:
        "step {log:q} studies.simulated:simulate_policies {params.selections:q} {output:q} {threads}"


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
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} studies.simulated:summarise_coverage {input:q} {output:q}"


rule evidence:
    """Run the small experiments that the claims need."""
    input:
        cases=checked("group1", "group3", "group4", "assembly"),
        compiled=expand(rules.compile.output, family=["stochastic", "deterministic"]),
        code=SOLVERS + code("report/evidence.py", "report/worked_example.py"),
    output:
        "results/evidence.json",
    log:
        "results/logs/evidence.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} report.evidence:collect {output:q}"


rule claims:
    """Give every printed number and claim its status."""
    input:
        cases=checked("deterministic", "group1", "group2", "group3", "group4", "assembly"),
        simulation=rules.simulate.output,
        evidence=rules.evidence.output,
        printed=[str(PUBLISHED / f"{name}.csv") for name in ("statements", "table1", "table2", "table3", "table4")],
        code=code(
            "report/claims.py",
            "report/digits.py",
            "report/paper_tables.py",
            "report/results.py",
            "report/findings/*.py",
        ),
    output:
        report("results/claims.csv", caption="../report/claims.rst", category="Verdict"),
    log:
        "results/logs/claims.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} report.claims:write {input.printed[0]:q} {input.evidence:q} {output:q}"


rule check:
    """Fail if a difference from the paper is new or has moved, or if the simulator disagrees."""
    input:
        claims=rules.claims.output,
        recorded=str(PUBLISHED / "differences.csv"),
        coverage=rules.coverage.output,
        code=code("report/check.py"),
    output:
        "results/check.txt",
    log:
        "results/logs/check.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    shell:
        "step {log:q} report.check:check {input.claims:q} {input.recorded:q} {input.coverage:q} {output:q}"


rule verdict_page:
    """Write the report."""
    input:
        claims=rules.claims.output,
        coverage=rules.coverage.output,
        tables=rules.tables.input + rules.extension_tables.output,
        figures=rules.figures.input,
        studies=expand(rules.present.output, study=STUDIES),
        captions=str(SHIPPED / "workflow/report/captions.yaml"),
        code=code("report/verdict_page.py"),
    output:
        page=report("results/report.html", caption="../report/report.rst", category="Verdict"),
        config="results/config.yaml",
    log:
        "results/logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=step_memory,
        runtime=10,
    params:
        titles=lambda wildcards: json.dumps({name: STUDIES[name].title for name in STUDIES}),
        snapshot=lambda wildcards: settings.snapshot,
    shell:
        "step {log:q} report.verdict_page:write {input.captions:q} {params.titles:q} {params.snapshot:q} {output.page:q}"
