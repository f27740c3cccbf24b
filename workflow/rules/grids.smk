rule grid:
    """List an experiment's points, each with every parameter and its solver."""
    input:
        STAMP,
    output:
        grid=GRID,
    log:
        log_of("{experiment}.grid"),
    localrule: True
    params:
        points=lambda wildcards: value_digest(experiment_of(wildcards).points),
        code=code_digest("aspiration.study.tables"),
    run:
        with reported(log):
            write_table(output.grid, experiment_of(wildcards).points)
