# An update rule of your own, beside the paper's. It is solved, simulated and validated.
#   snakemake --cores all --configfile config/variants/own-rule.yaml
title: An update rule of your own
keep: none

experiments:
  own_rule:
    title: Copying the best neighbour, beside the paper's rule
    graph: petersen
    rule: [aspiration, "own_rule.py:copy_the_best"] # the file lies beside this one
    b: [2, 4, 6, 8, 10]
    c: 1
    delta: 0.05
    methods: [exact, simulate]
    runs: 20000
