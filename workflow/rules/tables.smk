rule table:
    """Gather the solvers' answers in the grid's order."""
    input:
        stages=lambda wildcards: stages_of(experiment_of(wildcards)),
    output:
        table=report(
            table_of("{experiment}"),
            caption="../report/table.rst",
            category="Tables",
            labels={"table": "{experiment}"},
        ),
    log:
        log_of("{experiment}.table"),
    localrule: True
    params:
        kind=lambda wildcards: experiment_of(wildcards).kind,
        # A failed job's stage is deleted with its parameters, and then would not count as changed.
        code=lambda wildcards: list(map(solver_code, experiment_of(wildcards).solvers)),
    run:
        with reported(log):
            gather_table(params.kind, input.stages, output.table)


rule tables:
    """Every table, validated and recorded, without figures or pages."""
    input:
        WORK_FILES,
        TABLE_FILES,
        RECORD,
