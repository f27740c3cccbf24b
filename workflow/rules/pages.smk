rule page:
    """Execute a notebook on the study's tables, and render it as HTML."""
    input:
        results=page_inputs,
        trigger=page_trigger,
    output:
        html=page_of("{page}", "html"),
        ipynb=page_of("{page}", "ipynb"),
    log:
        log_of("{page}.page"),
    conda:
        "../envs/jobs.yaml"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        notebook=notebook_of,
        recipe=page_recipe,
    shell:
        python(
            "page",
            "{log:q} {output.ipynb:q} {output.html:q} {params.notebook:q} {input.results:q}"
            " <<< {params.recipe:q}",
        )
