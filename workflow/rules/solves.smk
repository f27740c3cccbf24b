# A job takes the points of one experiment and one solver, and computes those that are not cached.


rule solve:
    """Exact solves, weak selection, the pair approximation, thresholds and the ledger."""
    input:
        grid=GRID,
        script=script("solve"),
    output:
        stage=STAGE,
    log:
        log_of("{experiment}.{solver}"),
    wildcard_constraints:
        solver="(?!simulate)[a-z]+",
    conda:
        "../envs/jobs.yaml"
    threads: lambda wildcards: MANY_THREADS if enumerated_size(wildcards) > 16 else 1
    resources:
        mem_mb=solve_memory,
        runtime=120,
    params:
        code=lambda wildcards: solver_code(wildcards.solver),
    shell:
        python("{input.grid:q} {wildcards.solver} {output.stage:q} {threads} {log:q}")


rule simulate:
    """Monte Carlo estimates, from this job's own runs or from its shards'."""
    input:
        grid=GRID,
        script=script("solve"),
        shards=lambda wildcards: shards_of(experiment_of(wildcards)),
    output:
        stage=stage_of("{experiment}", "simulate"),
    log:
        log_of("{experiment}.simulate"),
    conda:
        "../envs/jobs.yaml"
    threads: MANY_THREADS
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        code=lambda wildcards: solver_code("simulate"),
        shards=lambda wildcards: experiment_of(wildcards).shards,
    shell:
        python("{input.grid:q} simulate {output.stage:q} {threads} {log:q} {params.shards}")


rule shard:
    """A share of the runs of every simulated point of an experiment."""
    input:
        grid=GRID,
        script=script("shard"),
    output:
        touch(SHARD),
    log:
        log_of("{experiment}.shard-{index}-of-{shards}"),
    conda:
        "../envs/jobs.yaml"
    threads: MANY_THREADS
    resources:
        mem_mb=2000,
        runtime=240,
    params:
        code=lambda wildcards: solver_code("simulate"),
    shell:
        python("{input.grid:q} {wildcards.index} {wildcards.shards} {threads} {log:q}")
