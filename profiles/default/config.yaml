# Snakemake reads this by itself.
cores: all
# After a kill, finish the work instead of asking what to do with it.
rerun-incomplete: true
# The bookkeeping rules take milliseconds: run them in Snakemake's own process, and schedule simply.
force-use-threads: true
scheduler: greedy
