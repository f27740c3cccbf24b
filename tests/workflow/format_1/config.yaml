# The resolved config. Rebuild the study with: snakemake --cores all --configfile FILE
study: format_1
seed: 1
inherit: false
simulation: {precision: 0.05, budget: 1000000000, shards: 1}
validation: {false_alarm_rate: 1.0e-06}
experiments:
  chances:
    kind: fixation
    title: Every key
    figure: sweep
    x: delta
    alpha_c: ['uniform:0,2']
    alpha_d: ['two-point:0,2,0.25']
    delta: [0.1]
    mutants: [1]
    cases:
    - graph: [networks/95e39dd56328a9c5/tail.csv]
      rule: [imitation]
      payoffs:
      - [3.0, 0.0, 5.0, 1.0]
      runs: 20000
      methods: [exact, simulate]
      times: true
    - graph: ['ring:{N},{k}']
      N: [30]
      k: [4]
      R: [3.0]
      S: [0.0]
      T: [5.0]
      P: [1.0]
      methods: [pair]
    - graph: ['cycle:30']
      c: [1.0]
      b: [4.0]
      methods: [weak]
  limits:
    kind: threshold
    graph: [petersen]
    c: [2.0]
  plane:
    kind: regions
    k: [.inf]
    gap: [1.0]
    R: [1.0]
    T: [2.0]
    P: [0.0]
  picture:
    kind: drawing
    graph: ['cycle:3']
    cooperators: 1
