# At what benefit does cooperation pay on a network of your own? Put your file's name below.
#   snakemake --cores all --configfile config/variants/own-network.yaml
title: A network of your own
keep: none

experiments:
  critical_benefit:
    title: The critical b/c on two linked teams, by update rule
    kind: threshold
    graph: &network two-teams.csv   # looked for in the working directory, and beside this file
    rule: [aspiration, death-birth, imitation]

  fixation_by_benefit:
    title: Fixation on two linked teams
    x: b
    graph: *network
    b: {from: 2, to: 16, count: 8}
    c: 1
    delta: 0.01
    methods: [exact, weak, simulate]
    precision: 0.002
