# A small study to start from. Build it, change it, and build it again:
#   snakemake --cores all --configfile config/variants/starter.yaml
# Then open results/starter/notebooks/index.html.
title: My first study
keep: none # none of the paper's experiments

style:
  formats: [png, pdf] # add svg, or `width: 3.4` for one column of a journal

experiments:
  first_sweep:
    title: Do ambitious defectors help cooperation?
    graph: [cycle:30, complete:30]
    b: 2 # a cooperator pays c, so that each partner gains b
    c: 1
    delta: 0.01 # the strength of selection
    alpha_d: {from: 0, to: 5, count: 6} # what defectors aspire to; cooperators aspire to 0
