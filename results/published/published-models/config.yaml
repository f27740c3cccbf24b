# The resolved config. Rebuild the study with: snakemake --cores all --configfile FILE
study: published-models
title: Published models
seed: 2021
inherit: false
simulation: {precision: 0.005, shards: 1}
validation: {false_alarm_rate: 0.001}
experiments:
  kroumi_fixation:
    kind: fixation
    title: The author's simulations of the paper's rule
    figure: outside
    R: [0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4]
    S: [0.0]
    T: [0.0]
    P: [1.0]
    delta: [0.01]
    alpha_c: ['0.5']
    alpha_d: ['1']
    cases:
    - graph: ['capped-ladder:10', 'regular:10,3']
      methods: [exact]
    - graph: ['capped-ladder:100', 'regular:100,3']
      methods: [simulate]
      runs: 100000
  kroumi_habituation:
    kind: abundance
    title: Aspirations that adapt
    figure: outside
    graph: ['regular:50,4']
    payoffs:
    - [1.0, -1.0, 2.0, 0.0]
    - [3.0, -1.0, 0.0, 0.0]
    delta: [0.05, 0.1, 0.25, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0]
    alpha_c: ['0.5']
    alpha_d: ['0.5']
    rule: [pure-aspiration]
    habituation: [0.1, 0.5, 1.0]
    runs: 1
    sweeps: 12000.0
    graphs: 16
  nowak_may:
    kind: trajectory
    title: Nowak and May's lattice
    figure: outside
    graph: ['moore:200x200']
    game: ['games/efe3f1561b688be7/published_models.py:dilemma_with_oneself']
    rule: [imitate-best]
    mutants: [36000]
    schedule: [synchronous]
    parameters:
      temptation: [1.15, 1.35, 1.55, 1.7, 1.85, 2.05]
    sweeps: 400.0
    window: 0.5
    runs: 16
  nowak_may_picture:
    kind: snapshots
    title: One run on Nowak and May's lattice
    graph: ['moore:200x200']
    game: ['games/efe3f1561b688be7/published_models.py:dilemma_with_oneself']
    rule: [imitate-best]
    mutants: [36000]
    schedule: [synchronous]
    parameters:
      temptation: [1.85]
    sweeps: 60.0
  lattice_goods:
    kind: trajectory
    title: Public goods on a lattice
    figure: outside
    graph: ['torus:100x100']
    c: [1.0]
    synergy: [3.65, 3.8, 4.0, 4.5, 5.0]
    delta: [2.0]
    rule: [pairwise]
    aggregation: [sum]
    sweeps: 2000.0
    window: 0.5
    runs: 16
  hauert_doebeli:
    kind: trajectory
    title: Hauert and Doebeli's snowdrift game
    figure: outside
    graph: ['torus:50x50']
    game: ['games/efe3f1561b688be7/published_models.py:snowdrift']
    rule: ['rules/efe3f1561b688be7/published_models.py:copy_by_lead']
    parameters:
      r: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
    sweeps: 600.0
    window: 0.2
    runs: 32
  santos_pacheco:
    kind: trajectory
    title: Santos and Pacheco's scale-free networks
    figure: outside
    graph: ['barabasi-albert:1000,2']
    game: ['games/efe3f1561b688be7/published_models.py:summed_dilemma']
    rule: ['rules/efe3f1561b688be7/published_models.py:copy_by_lead_and_degree']
    schedule: [synchronous]
    parameters:
      temptation: [1.2, 1.4, 1.6, 1.8, 2.0]
    sweeps: 2000.0
    window: 0.1
    runs: 1
    graphs: 64
