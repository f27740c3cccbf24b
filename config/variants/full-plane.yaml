# The field's standard picture: 41 x 41 games on a 100 x 100 lattice, under the paper's rule.
#   snakemake --cores all --configfile config/variants/full-plane.yaml
title: The plane of games at full size
keep: none

experiments:
  full_plane:
    title: The S-T plane under the paper's rule
    kind: trajectory
    graph: "torus:100x100"
    rule: aspiration # list more rules for a panel each
    R: 1
    P: 0
    S: {from: -1, to: 1, count: 41}
    T: {from: 0, to: 2, count: 41}
    delta: 0.9
    alpha_c: 0.5
    alpha_d: 0.5
    steps: 20000000 # 2,000 updates per node
    runs: 1 # one run has no error bar; with 16 or more, the map tells effects from noise
    frames: 1 # keep the last step alone
