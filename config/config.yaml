# yaml-language-server: $schema=../workflow/schemas/config.schema.json
#
# The default study. To run your own, leave this file as it is and write a short variant that
# states only what differs: see config/README.md and config/variants/.

study: paper # names results/paper/ and figures/paper/
title: Aspiration and cooperation on graphs # the heading of the front page
seed: 2021 # with a point's parameters, fixes its random numbers
lessons: true # also run and render notebooks/lessons/

simulation: # defaults, which an experiment or a case may override
  precision: 0.005 # standard error over rho; or give `runs`
  shards: 1 # jobs that share an experiment's runs; the numbers do not change

validation:
  false_alarm_rate: 0.001 # probability that a correct simulator fails the build

# Each experiment gives a table and a figure. Every parameter is an axis: one value, a list, or
# {from, to, count, log}. The grid is the product of the axes, or the union of the `cases`.
# The game is b and c, or R, S, T and P. The rule is `aspiration` and both aspirations are 0
# unless stated. An experiment that no longer fits its `figure` gets a generic one.
experiments:
  # ---- The model

  populations: # the paper's Figure 1
    kind: drawing
    graph: ["cycle:6", "circulant:6:1,3", "circulant:6:1,2"]

  # ---- Exact solves

  selection: # curves on a fine grid, and simulation on a coarse one
    figure: selection
    b: 12
    c: 1
    delta: {from: 0, to: 0.02, count: 21}
    cases:
      - {graph: "cycle:100", methods: [exact, weak]}
      - {graph: ["circulant:16:1,8", "complete:100"], methods: [exact, weak, pair]}
      - {graph: "regular:100,4", methods: [weak, pair]}
      - graph: ["cycle:100", "circulant:16:1,8", "complete:100", "regular:100,4"]
        delta: [0.005, 0.01, 0.015, 0.02]
        methods: simulate
        runs: 300000 # a precision would spend most on rho_D, which is tiny on the cycle

  sizes: # probabilities far below the smallest float
    figure: sizes
    graph: ["cycle:{N}", "complete:{N}"]
    N: {from: 10, to: 1000000, count: 21, log: true}
    b: 8
    c: 1
    delta: 0.02
    methods: exact

  times:
    figure: times
    graph: ["cycle:16", "torus:4x4", "complete:16"]
    b: 8
    c: 1
    times: true
    cases:
      - {delta: {from: 0, to: 0.3, count: 16}, methods: exact}
      - {delta: [0, 0.1, 0.2, 0.3], methods: simulate, runs: 400000}

  # ---- The pair approximation

  collapse:
    kind: collapse
    graph: "regular:2000,4"
    b: 12
    c: 1
    delta: 0.01
    mutants: [200, 600, 1000, 1400]
    steps: [0, 1000, 2000, 4000, 8000, 12000, 16000, 24000, 32000, 44000, 60000]
    runs: 400

  initial_frequency:
    figure: initial_frequency
    graph: "regular:100,4"
    b: [2, 12]
    c: 1
    delta: 0.01
    cases:
      - {mutants: {from: 1, to: 99, count: 50}, methods: pair}
      - {mutants: [5, 19, 35, 51, 65, 81, 95], methods: simulate, runs: 5000}

  # ---- Validation. Every simulated point of the study that has an exact answer is compared.

  small_graphs: # chains, then regular, irregular and weighted graphs, in a snowdrift game
    figure: small_graphs
    graph: ["cycle:8", "complete:8", petersen, "star:8", networks/weighted.csv]
    rule: [aspiration, death-birth, imitation, birth-death, pairwise]
    payoffs: [3, 1, 4, 0]
    delta: [0.02, 0.5]
    alpha_c: "uniform:0,2"
    alpha_d: "two-point:0,4"
    methods: [exact, simulate]
    times: true
    runs: 200000

  rare:
    figure: rare
    graph: ["complete:50", "cycle:50"]
    b: 2
    c: 1
    cases:
      - {delta: {from: 0, to: 0.8, count: 33}, methods: exact}
      - {delta: [0.05, 0.2, 0.4, 0.6, 0.8], methods: simulate, precision: 0.05}

  # ---- The paper's conclusions

  regions: # Conclusions 1, 2 and 4; `gap` is the mean aspiration of D less that of C
    kind: regions
    k: [2, 4, .inf]
    gap: [-0.5, 0, 0.5]
    R: 1
    P: 0
    T: {from: 0, to: 2, count: 5}

  mixing: # Conclusions 1 and 2, in a game that is not additive, as each family of graphs grows
    figure: mixing
    payoffs: [1, 0, 0, 0]
    delta: 0.0001
    methods: weak
    cases:
      - {graph: "regular:{N},{k}", N: [30, 60, 90, 120, 180], k: [3, 4]}
      - {graph: "ring:{N},4", N: [30, 60, 90, 120]}
      - graph: ["torus:6x6", "torus:8x8", "torus:10x10", "torus:13x13"]
      - graph: ["tutte-coxeter-ring:1", "tutte-coxeter-ring:2", "tutte-coxeter-ring:3",
                "tutte-coxeter-ring:4", "tutte-coxeter-ring:6"]

  aspirations: # Conclusion 3
    figure: aspirations
    graph: petersen
    b: 4
    c: 1
    delta: [0.01, 0.4]
    methods: exact
    cases:
      - alpha_c: &aspirations
          - {from: -6, to: 6, count: 7}
          - "uniform:-12,0"
          - "uniform:-10,2"
          - "uniform:-8,4"
          - "uniform:-6,6"
          - "uniform:-4,8"
          - "uniform:-2,10"
          - "uniform:0,12"
          - "two-point:-12,0"
          - "two-point:-10,2"
          - "two-point:-8,4"
          - "two-point:-6,6"
          - "two-point:-4,8"
          - "two-point:-2,10"
          - "two-point:0,12"
      - alpha_d: *aspirations

  benefit: # Conclusion 5
    figure: benefit
    graph: "regular:200,{k}"
    k: [3, 4, 6]
    c: 1
    delta: 0.001
    cases:
      - {b: {from: 1, to: 13, count: 25}, methods: pair}
      - {b: [2, 5, 8, 12], methods: simulate, precision: 0.002}

  phases: # Conclusion 5
    kind: threshold
    figure: phases
    graph: ["cycle:1000", "regular:1000,4", "regular:1000,10", "complete:1000"]
    alpha_d: {from: -1, to: 4, count: 11}

  structure: # aspirations b - c and b, each strategy's largest payoff, differ by c = 1
    kind: threshold
    figure: structure
    graph: "regular:10000,{k}"
    k: {from: 2, to: 12, count: 11}
    alpha_d: [0, 1]

  claims: # the ledger of the manuscript's equations and claims
    kind: claims

  # ---- Beyond the paper

  finite_size:
    kind: threshold
    figure: finite_size
    graph: "regular:{N},{k}"
    cases:
      - k: [3, 4, 6, 10]
        N: [12, 14, 16, 18, 20, 22, 24, 28, 32, 36, 40, 50, 60, 70, 84, 100, 120, 150, 200, 250,
            300, 400, 500, 700, 1000, 1400, 2000]
      - k: {from: 2, to: 20, count: 19}
        N: [50, 100, 200, 1000]

  both_sides: # selection so weak that only the first order is seen
    figure: crossing
    c: 1
    delta: 0.0001
    methods: [weak, pair, simulate]
    precision: 0.00003
    cases:
      - {graph: "regular:100,4", b: [5, 5.75, 6.3, 7, 8]}
      - {graph: "regular:100,10", b: [12, 16, 18, 22, 25]}
      - {graph: "regular:40,10", b: [10, 20, 30, 45, 60]}

  pair_error: # random regular graphs, and lattices with 4, 6 and 8 neighbours
    figure: pair_error
    graph: ["regular:{N},{k}", "torus:6x6", "triangular:6x6", "moore:6x6", "torus:8x8",
            "triangular:8x8", "moore:8x8", "torus:12x12", "triangular:12x12", "moore:12x12"]
    N: [36, 64, 144]
    k: [4, 6, 8]
    b: 8
    c: 1
    methods: [pair, simulate]
    cases:
      - {delta: 0.001, precision: 0.001}
      - {delta: 0.005, precision: 0.005}
      - {delta: 0.02, precision: 0.015}

  reach:
    figure: reach
    c: 1
    delta: {from: 0.003, to: 0.9, count: 26, log: true}
    methods: exact
    cases:
      - &cycles {graph: ["cycle:10", "cycle:100"], b: {from: 2, to: 8, count: 13}}
      - &cubic {graph: "circulant:14:1,7", b: {from: 4, to: 24, count: 11}}
      - {<<: *cycles, methods: weak, delta: 0.003}
      - {<<: *cubic, methods: weak, delta: 0.003}

  reversal: # weak selection sees only the gap, so each game is tried at four levels of aspiration
    figure: reversal
    N: [10, 12, 20, 40, 100, 1000]
    c: 1
    delta: [0.0001, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    methods: exact
    cases:
      - &by_benefit {graph: "cycle:{N}", b: [6, 2.5], alpha_c: 0, alpha_d: 0}
      - {<<: *by_benefit, alpha_c: 2, alpha_d: 2}
      - {<<: *by_benefit, alpha_c: 4, alpha_d: 4}
      - {<<: *by_benefit, alpha_c: 8, alpha_d: 8}
      - &by_gap {graph: "complete:{N}", b: 2, alpha_c: 0, alpha_d: 4}
      - {<<: *by_gap, alpha_c: 2, alpha_d: 6}
      - {<<: *by_gap, alpha_c: 4, alpha_d: 8}
      - {<<: *by_gap, alpha_c: 8, alpha_d: 12}

  spread: # distributions of D's aspiration with the same mean
    figure: spread
    graph: ["cycle:100", petersen, "complete:100"]
    b: 4
    c: 1
    delta: {from: 0.001, to: 0.9, count: 25, log: true}
    alpha_d: [4, "beta:2,2,2,6", "uniform:-2,10", "two-point:-2,10"]
    methods: exact

  rules:
    figure: rules
    graph: "regular:100,4"
    rule: [aspiration, death-birth, imitation, birth-death, pairwise]
    b: [2, 4, 6, 8, 10]
    c: 1
    delta: 0.0005
    methods: [weak, simulate]
    precision: 0.001

  network_drawings: # Zachary's karate club and Padgett's Florentine families, from networkx
    kind: drawing
    graph: [karate, karate-weighted, florentine]

  networks:
    kind: threshold
    figure: networks
    graph: [karate, karate-weighted, florentine]
    rule: [aspiration, death-birth, imitation, birth-death, pairwise]

  network_crossings:
    figure: crossing
    graph: [karate, karate-weighted, florentine]
    b: [5, 10, 20, 25, 30]
    c: 1
    delta: 0.0001
    methods: [weak, simulate]
    precision: 0.00003

  # ---- Other modelling choices

  scale_free:
    kind: threshold
    figure: scale_free
    graph: "barabasi-albert:100,2"
    aggregation: [average, sum]
    aspirations:
      - none
      - networks/by-degree.csv # both strategies aspire to the node's degree
      - networks/restless-hubs.csv # D adds (degree - mean degree) / 4, which is 0 on average
    alpha_d: [0, 1, 2, 3]

  best_node:
    figure: best_node
    by_node: true
    graph: [florentine, karate]
    b: 12
    c: 1
    delta: 0.001
    methods: weak

  # ---- The long run

  mutation: # the slope is linear in b and in the gap, so two values of each give both thresholds
    kind: abundance
    figure: mutation
    graph: ["cycle:100", "torus:10x10", "complete:100"]
    rule: &parents [aspiration, death-birth, pure-aspiration]
    mutation: {from: 0.0001, to: 0.5, count: 18, log: true}
    b: [2, 4]
    c: 1
    alpha_d: [0, 1]
    delta: 0.001
    methods: weak

  sigma:
    kind: threshold
    figure: sigma
    graph: ["cycle:30", "torus:6x6", "barabasi-albert:100,2", karate-weighted, florentine,
            "star:30", "complete:30"]
    rule: *parents
    mutation: 0.01

  abundance:
    kind: abundance
    figure: abundance
    graph: "cycle:12"
    rule: *parents
    mutation: 0.02
    b: 6
    c: 1
    cases:
      - {delta: {from: 0, to: 0.6, count: 13}, methods: [exact, weak]}
      - {delta: [0.1, 0.3, 0.5], methods: simulate, precision: 0.01}

  plane: # config/variants/full-plane.yaml is the same at full size
    kind: trajectory
    figure: plane
    graph: "torus:30x30"
    rule: *parents
    mutation: 0.001
    R: 1
    P: 0
    S: {from: -1, to: 1, count: 21}
    T: {from: 0, to: 2, count: 21}
    delta: 0.9
    alpha_c: 0.5
    alpha_d: 0.5
    steps: 180000 # 200 updates per node
    runs: 64
    frames: 1

  clusters:
    kind: snapshots
    title: Do cooperators form clusters?
    graph: "torus:60x60"
    rule: *parents
    mutation: 0.001
    b: 10
    c: 1
    delta: 0.05
    steps: 360000 # 100 updates per node
    frames: 5
