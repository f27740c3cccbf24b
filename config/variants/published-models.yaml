# Other people's models, each beside values that were obtained without this program.
#   snakemake --cores all --configfile config/variants/published-models.yaml
title: Published models
keep: none

experiments:
  kroumi_fixation:
    title: The author's simulations of the paper's rule
    figure: outside
    R: {from: 0.5, to: 1.4, count: 10}
    S: 0
    T: 0
    P: 1
    delta: 0.01
    alpha_c: 0.5
    alpha_d: 1
    cases:
      - {graph: [capped-ladder:10, "regular:10,3"], methods: exact}
      - {graph: [capped-ladder:100, "regular:100,3"], methods: simulate, runs: 100000}

  kroumi_habituation:
    title: Aspirations that adapt
    figure: outside
    kind: abundance
    graph: regular:50,4
    graphs: 16
    rule: pure-aspiration
    payoffs: [[1, -1, 2, 0], [3, -1, 0, 0]]
    alpha_c: 0.5
    alpha_d: 0.5
    habituation: [0.1, 0.5, 1]
    delta: [0.05, 0.1, 0.25, 0.5, 1, 1.5, 2, 3, 4]
    sweeps: 12000
    runs: 1

  nowak_may:
    title: Nowak and May's lattice
    figure: outside
    kind: trajectory
    graph: moore:200x200
    game: published_models.py:dilemma_with_oneself
    parameters: {temptation: [1.15, 1.35, 1.55, 1.7, 1.85, 2.05]}
    rule: imitate-best
    schedule: synchronous
    mutants: 36000 # 90% start as C
    sweeps: 400
    window: 0.5
    runs: 16

  nowak_may_picture:
    title: One run on Nowak and May's lattice
    kind: snapshots
    graph: moore:200x200
    game: published_models.py:dilemma_with_oneself
    parameters: {temptation: 1.85}
    rule: imitate-best
    schedule: synchronous
    mutants: 36000
    sweeps: 60

  lattice_goods:
    title: Public goods on a lattice
    figure: outside
    kind: trajectory
    graph: torus:100x100
    synergy: [3.65, 3.8, 4, 4.5, 5]
    c: 1
    aggregation: sum
    rule: pairwise
    delta: 2
    sweeps: 2000
    window: 0.5
    runs: 16

  hauert_doebeli:
    title: Hauert and Doebeli's snowdrift game
    figure: outside
    kind: trajectory
    graph: torus:50x50
    game: published_models.py:snowdrift
    rule: published_models.py:copy_by_lead
    parameters:
      r: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    sweeps: 600
    window: 0.2
    runs: 32

  santos_pacheco:
    title: Santos and Pacheco's scale-free networks
    figure: outside
    kind: trajectory
    graph: barabasi-albert:1000,2
    graphs: 64
    game: published_models.py:summed_dilemma
    rule: published_models.py:copy_by_lead_and_degree
    parameters: {temptation: [1.2, 1.4, 1.6, 1.8, 2]}
    schedule: synchronous
    sweeps: 2000
    window: 0.1
    runs: 1
