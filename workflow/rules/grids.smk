rule grid:
    """List an experiment's points, each with every parameter and its solver."""
    input:
        trigger_of(GRID),
    output:
        grid=GRID,
    log:
        log_of("{experiment}.grid"),
    localrule: True
    run:
        with reported(log):
            write_table(output.grid, experiment_of(wildcards).points)


if str(rules.grid.output.grid) != GRID:
    refuse(f"the module {__name__} takes no prefix; `study: NAME` in its config names its folders")
