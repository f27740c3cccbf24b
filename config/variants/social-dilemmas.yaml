# Does the paper's rule favour C in games that are not a prisoner's dilemma?
#   snakemake --cores all --configfile config/variants/social-dilemmas.yaml
title: Social dilemmas
keep: none

simulation:
  precision: 0.005

experiments:
  snowdrift:
    title: "Snowdrift: how the temptation T erodes cooperation"
    x: T
    R: 1
    S: 0.5
    T: {from: 1.1, to: 2.5, count: 8}
    P: 0
    delta: 0.02
    cases: &populations
      - {graph: ["cycle:50", "complete:50"], methods: exact}
      - {graph: "regular:50,4", methods: [pair, simulate]}

  stag_hunt:
    title: "Stag hunt: how the loss S of a lone hunter erodes cooperation"
    x: S
    R: 1
    S: {from: -1.5, to: -0.1, count: 8}
    T: 0.5
    P: 0
    delta: 0.02
    cases: *populations
