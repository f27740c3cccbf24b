# A rule's outputs are fixed, so each set of formats that the study uses has a rule of its own.

FIGURES_BY_FORMATS = {}
for name, drawing in DRAWINGS.items():
    FIGURES_BY_FORMATS.setdefault(tuple(formats_of(drawing)), []).append(name)

for formats, names in FIGURES_BY_FORMATS.items():

    rule:
        """Draw a table, in each of its formats."""
        name:
            "figure" if formats == ("png", "pdf") else "_".join(["figure", *formats])
        input:
            tables=figure_tables,
            trigger=figure_trigger,
        output:
            [figure_of("{figure}", suffix) for suffix in formats[1:]],
            png=report(
                figure_of("{figure}", "png"),
                caption="../report/figure.rst",
                category="Figures",
                subcategory=figure_category,
                labels={"figure": "{figure}"},
            ),
        log:
            log_of("{figure}.figure"),
        wildcard_constraints:
            figure=one_of(names),
        conda:
            "../envs/jobs.yaml"
        threads: 1
        resources:
            mem_mb=1000,
            runtime=10,
        params:
            recipe=figure_recipe,
            caption=lambda wildcards: as_rst(figure_spec(wildcards).caption),
        shell:
            python("figure", "{log:q} {params.recipe:q} {output.png:q} {input.tables:q}")
