# A job takes the points of one experiment and one solver, and computes those that are not cached.


rule solve:
    """Exact solves, weak selection, the pair approximation, the ledger and the like."""
    input:
        grid=GRID,
        trigger=trigger_of(STAGE),
        shards=lambda wildcards: shards_of(experiment_of(wildcards)),
    output:
        stage=STAGE,
    log:
        log_of("{experiment}.{solver}"),
    wildcard_constraints:
        solver="(?!simulate)[a-z]+",
    conda:
        "../envs/jobs.yaml"
    threads: solve_threads
    resources:
        mem_mb=solve_memory,
        runtime=120,
    params:
        shards=lambda wildcards: experiment_of(wildcards).shards,
    shell:
        python(
            "solve",
            "{input.grid:q} {wildcards.solver} {output.stage:q} {threads} {log:q} {params.shards}",
        )


rule simulate:
    """Monte Carlo estimates, from this job's own runs or from its shards'."""
    input:
        grid=GRID,
        trigger=trigger_of(SIMULATED),
        shards=lambda wildcards: shards_of(experiment_of(wildcards)),
    output:
        stage=SIMULATED,
    log:
        log_of("{experiment}.simulate"),
    conda:
        "../envs/jobs.yaml"
    threads: MANY_THREADS
    resources:
        mem_mb=SIMULATION_MEMORY,
        runtime=240,
    params:
        shards=lambda wildcards: experiment_of(wildcards).shards,
    shell:
        python(
            "solve", "{input.grid:q} simulate {output.stage:q} {threads} {log:q} {params.shards}"
        )


rule shard:
    """A share of an experiment's points, or of their runs or graphs."""
    input:
        grid=GRID,
        triggers=shard_triggers,
    output:
        touch(SHARD),
    log:
        log_of("{experiment}.shard-{index}-of-{shards}"),
    conda:
        "../envs/jobs.yaml"
    threads: MANY_THREADS
    resources:
        mem_mb=shard_memory,
        runtime=240,
    shell:
        python("shard", "{input.grid:q} {wildcards.index} {wildcards.shards} {threads} {log:q}")
