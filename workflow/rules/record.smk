rule provenance:
    """Record the resolved config, the software and a digest of each table."""
    input:
        GATE,
        record_trigger,
        tables=TABLE_FILES,
    output:
        report(
            RECORD,
            caption="../report/provenance.rst",
            category="Provenance",
            labels={"record": "software and digests"},
        ),
    log:
        log_of("provenance"),
    localrule: True
    run:
        with reported(log):
            claim(STUDY, OUTPUTS)  # a module's onstart is never run
            write_record(STUDY, input.tables)


rule publish:
    """Refresh the tracked snapshots from the base config's study."""
    input:
        record=base_record("publish"),
        tables=TABLE_FILES,
        figures=FIGURE_FILES,
        notebooks=[path for path in PAGE_FILES if path.endswith(".ipynb")],
    log:
        log_of("publish"),
    localrule: True
    run:
        with reported(log):
            snapshot.publish(STUDY, input.tables, input.figures, input.notebooks)


rule publish_variant:
    """Refresh a variant's own folders within the tracked snapshots."""
    input:
        record=RECORD,
        tables=TABLE_FILES,
        figures=FIGURE_FILES,
        pages=PAGE_FILES,
    log:
        log_of("publish_variant"),
    localrule: True
    run:
        with reported(log):
            snapshot.publish_variant(STUDY, input.tables, input.figures, input.pages)


rule verify:
    """Fail unless the base config's tables agree with the published ones."""
    input:
        record=base_record("verify"),
        tables=TABLE_FILES,
    log:
        log_of("verify"),
    localrule: True
    run:
        with reported(log):
            print(snapshot.verify(input.tables, FOLDERS))
