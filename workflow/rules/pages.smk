rule page:
    """Execute a notebook on the study's tables, and render it as HTML."""
    input:
        STAMP,
        tables=lambda wildcards: built_tables(PAGES[wildcards.page].tables),
        figures=lambda wildcards: [figure_of(name, "png") for name in PAGES[wildcards.page].figures],
        notebook=notebook_of,
        script=script("page"),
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
        pages=lambda wildcards: json.dumps([asdict(page) for page in PAGES.values()]),
        code=page_code,
    shell:
        python("{log:q} {input.notebook:q} {output.ipynb:q} {output.html:q} <<< {params.pages:q}")
