rule figure:
    """Draw a table, as PDF and PNG."""
    input:
        table=table_of("{figure}"),
        others=lambda wildcards: built_tables(figure_spec(wildcards).reads),
        script=script("figure"),
    output:
        pdf=figure_of("{figure}", "pdf"),
        png=report(
            figure_of("{figure}", "png"),
            caption="../report/figure.rst",
            category="Figures",
            subcategory=figure_category,
            labels={"figure": "{figure}"},
        ),
    log:
        log_of("{figure}.figure"),
    conda:
        "../envs/jobs.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        drawing=lambda wildcards: json.dumps(DRAWINGS[wildcards.figure]),
        caption=lambda wildcards: as_rst(figure_spec(wildcards).caption),
        code=figure_code,
    shell:
        python(
            "{log:q} {params.drawing:q} {output.pdf:q} {output.png:q} {input.table:q} {input.others:q}"
        )
