# Under weak selection only the mean of an aspiration matters. When does its spread?
#   snakemake --cores all --configfile config/variants/strong-selection.yaml
title: Strong selection
keep: none

experiments:
  spread_of_aspirations:
    title: Distributions of C's aspiration with mean 2, as selection grows strong
    x: delta
    graph: ["cycle:30", "torus:3x4"]
    # The donation game b = 8, c = 1, raised by 1: with no negative payoff, delta has no bound.
    payoffs: [8, 0, 9, 1]
    delta: {from: 0.01, to: 3, count: 12, log: true}
    alpha_c: [2, "uniform:-4,8", "two-point:-4,8"]
    alpha_d: 2
    methods: exact
