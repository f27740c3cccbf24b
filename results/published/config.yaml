# The resolved config. Rebuild the study with: snakemake --cores all --configfile FILE
study: paper
title: Aspiration and cooperation on graphs
seed: 2021
inherit: false
lessons: true
simulation: {precision: 0.005, shards: 1}
validation: {false_alarm_rate: 0.001}
experiments:
  populations:
    kind: drawing
    graph: ['cycle:6', 'circulant:6:1,3', 'circulant:6:1,2']
  selection:
    kind: fixation
    figure: selection
    c: [1.0]
    b: [12.0]
    delta: [0.0, 0.001, 0.002, 0.003, 0.004, 0.005, 0.006, 0.007, 0.008, 0.009, 0.01, 0.011, 0.012, 0.013,
      0.014, 0.015, 0.016, 0.017, 0.018, 0.019, 0.02]
    cases:
    - graph: ['cycle:100']
      methods: [exact, weak]
    - graph: ['circulant:16:1,8', 'complete:100']
      methods: [exact, weak, pair]
    - graph: ['regular:100,4']
      methods: [weak, pair]
    - graph: ['cycle:100', 'circulant:16:1,8', 'complete:100', 'regular:100,4']
      delta: [0.005, 0.01, 0.015, 0.02]
      methods: [simulate]
      runs: 300000
  sizes:
    kind: fixation
    figure: sizes
    graph: ['cycle:{N}', 'complete:{N}']
    N: [10, 18, 32, 56, 100, 178, 316, 562, 1000, 1778, 3162, 5623, 10000, 17783, 31623, 56234, 100000,
      177828, 316228, 562341, 1000000]
    c: [1.0]
    b: [8.0]
    delta: [0.02]
    methods: [exact]
  times:
    kind: fixation
    figure: times
    graph: ['cycle:16', 'torus:4x4', 'complete:16']
    c: [1.0]
    b: [8.0]
    times: true
    cases:
    - delta: [0.0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14, 0.16, 0.18, 0.2, 0.22, 0.24, 0.26, 0.28, 0.3]
      methods: [exact]
    - delta: [0.0, 0.1, 0.2, 0.3]
      methods: [simulate]
      runs: 400000
  collapse:
    kind: collapse
    graph: ['regular:2000,4']
    c: [1.0]
    b: [12.0]
    delta: [0.01]
    mutants: [200, 600, 1000, 1400]
    steps: [0, 1000, 2000, 4000, 8000, 12000, 16000, 24000, 32000, 44000, 60000]
    runs: 400
  initial_frequency:
    kind: fixation
    figure: initial_frequency
    graph: ['regular:100,4']
    c: [1.0]
    b: [2.0, 12.0]
    delta: [0.01]
    cases:
    - mutants: [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31, 33, 35, 37, 39, 41, 43, 45,
        47, 49, 51, 53, 55, 57, 59, 61, 63, 65, 67, 69, 71, 73, 75, 77, 79, 81, 83, 85, 87, 89, 91, 93,
        95, 97, 99]
      methods: [pair]
    - mutants: [5, 19, 35, 51, 65, 81, 95]
      methods: [simulate]
      runs: 5000
  small_graphs:
    kind: fixation
    figure: small_graphs
    graph: ['cycle:8', 'complete:8', petersen, 'star:8', networks/766e936aef955f64/weighted.csv]
    payoffs:
    - [3.0, 1.0, 4.0, 0.0]
    delta: [0.02, 0.5]
    alpha_c: ['uniform:0,2']
    alpha_d: ['two-point:0,4,0.5']
    rule: [aspiration, death-birth, imitation, birth-death, pairwise]
    methods: [exact, simulate]
    times: true
    runs: 200000
  rare:
    kind: fixation
    figure: rare
    graph: ['complete:50', 'cycle:50']
    c: [1.0]
    b: [2.0]
    cases:
    - delta: [0.0, 0.025, 0.05, 0.075, 0.1, 0.125, 0.15, 0.175, 0.2, 0.225, 0.25, 0.275, 0.3, 0.325, 0.35,
        0.375, 0.4, 0.425, 0.45, 0.475, 0.5, 0.525, 0.55, 0.575, 0.6, 0.625, 0.65, 0.675, 0.7, 0.725,
        0.75, 0.775, 0.8]
      methods: [exact]
    - delta: [0.05, 0.2, 0.4, 0.6, 0.8]
      methods: [simulate]
      precision: 0.05
  regions:
    kind: regions
    k: [2, 4, .inf]
    gap: [-0.5, 0.0, 0.5]
    R: [1.0]
    T: [0.0, 0.5, 1.0, 1.5, 2.0]
    P: [0.0]
  mixing:
    kind: fixation
    figure: mixing
    payoffs:
    - [1.0, 0.0, 0.0, 0.0]
    delta: [0.0001]
    methods: [weak]
    cases:
    - graph: ['regular:{N},{k}']
      N: [30, 60, 90, 120, 180]
      k: [3, 4]
    - graph: ['ring:{N},4']
      N: [30, 60, 90, 120]
    - graph: ['torus:6x6', 'torus:8x8', 'torus:10x10', 'torus:13x13']
    - graph: ['tutte-coxeter-ring:1', 'tutte-coxeter-ring:2', 'tutte-coxeter-ring:3', 'tutte-coxeter-ring:4',
        'tutte-coxeter-ring:6']
  aspirations:
    kind: fixation
    figure: aspirations
    graph: [petersen]
    c: [1.0]
    b: [4.0]
    delta: [0.01, 0.4]
    methods: [exact]
    cases:
    - alpha_c: ['-6', '-4', '-2', '0', '2', '4', '6', 'uniform:-12,0', 'uniform:-10,2', 'uniform:-8,4',
        'uniform:-6,6', 'uniform:-4,8', 'uniform:-2,10', 'uniform:0,12', 'two-point:-12,0,0.5', 'two-point:-10,2,0.5',
        'two-point:-8,4,0.5', 'two-point:-6,6,0.5', 'two-point:-4,8,0.5', 'two-point:-2,10,0.5', 'two-point:0,12,0.5']
    - alpha_d: ['-6', '-4', '-2', '0', '2', '4', '6', 'uniform:-12,0', 'uniform:-10,2', 'uniform:-8,4',
        'uniform:-6,6', 'uniform:-4,8', 'uniform:-2,10', 'uniform:0,12', 'two-point:-12,0,0.5', 'two-point:-10,2,0.5',
        'two-point:-8,4,0.5', 'two-point:-6,6,0.5', 'two-point:-4,8,0.5', 'two-point:-2,10,0.5', 'two-point:0,12,0.5']
  benefit:
    kind: fixation
    figure: benefit
    graph: ['regular:200,{k}']
    k: [3, 4, 6]
    c: [1.0]
    delta: [0.001]
    cases:
    - b: [1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0, 8.5, 9.0, 9.5, 10.0,
        10.5, 11.0, 11.5, 12.0, 12.5, 13.0]
      methods: [pair]
    - b: [2.0, 5.0, 8.0, 12.0]
      methods: [simulate]
      precision: 0.002
  phases:
    kind: threshold
    figure: phases
    graph: ['cycle:1000', 'regular:1000,4', 'regular:1000,10', 'complete:1000']
    alpha_d: ['-1', '-0.5', '0', '0.5', '1', '1.5', '2', '2.5', '3', '3.5', '4']
  structure:
    kind: threshold
    figure: structure
    graph: ['regular:10000,{k}']
    k: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
    alpha_d: ['0', '1']
  claims: {kind: claims}
  finite_size:
    kind: threshold
    figure: finite_size
    graph: ['regular:{N},{k}']
    cases:
    - N: [12, 14, 16, 18, 20, 22, 24, 28, 32, 36, 40, 50, 60, 70, 84, 100, 120, 150, 200, 250, 300, 400,
        500, 700, 1000, 1400, 2000]
      k: [3, 4, 6, 10]
    - N: [50, 100, 200, 1000]
      k: [2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
  both_sides:
    kind: fixation
    figure: crossing
    c: [1.0]
    delta: [0.0001]
    methods: [weak, pair, simulate]
    precision: 3.0e-05
    cases:
    - graph: ['regular:100,4']
      b: [5.0, 5.75, 6.3, 7.0, 8.0]
    - graph: ['regular:100,10']
      b: [12.0, 16.0, 18.0, 22.0, 25.0]
    - graph: ['regular:40,10']
      b: [10.0, 20.0, 30.0, 45.0, 60.0]
  pair_error:
    kind: fixation
    figure: pair_error
    graph: ['regular:{N},{k}', 'torus:6x6', 'triangular:6x6', 'moore:6x6', 'torus:8x8', 'triangular:8x8',
      'moore:8x8', 'torus:12x12', 'triangular:12x12', 'moore:12x12']
    N: [36, 64, 144]
    k: [4, 6, 8]
    c: [1.0]
    b: [8.0]
    methods: [pair, simulate]
    cases:
    - delta: [0.001]
      precision: 0.001
    - delta: [0.005]
      precision: 0.005
    - delta: [0.02]
      precision: 0.015
  reach:
    kind: fixation
    figure: reach
    c: [1.0]
    delta: [0.003, 0.00376882615274, 0.00473468352319, 0.00594806636238, 0.00747240935492, 0.0093874039336,
      0.0117931644838, 0.0148154622433, 0.0186123005225, 0.0233821749906, 0.0293744508708, 0.0369023995548,
      0.0463595761803, 0.0582403943794, 0.0731659738276, 0.091916611884, 0.115472576913, 0.145065355932,
      0.182242035764, 0.228946183505, 0.287619454654, 0.361329240912, 0.453929030967, 0.570259867798,
      0.716403434538, 0.9]
    methods: [exact]
    cases:
    - graph: ['cycle:10', 'cycle:100']
      b: [2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0]
    - graph: ['circulant:14:1,7']
      b: [4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 24.0]
    - graph: ['cycle:10', 'cycle:100']
      b: [2.0, 2.5, 3.0, 3.5, 4.0, 4.5, 5.0, 5.5, 6.0, 6.5, 7.0, 7.5, 8.0]
      delta: [0.003]
      methods: [weak]
    - graph: ['circulant:14:1,7']
      b: [4.0, 6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 18.0, 20.0, 22.0, 24.0]
      delta: [0.003]
      methods: [weak]
  reversal:
    kind: fixation
    figure: reversal
    N: [10, 12, 20, 40, 100, 1000]
    c: [1.0]
    delta: [0.0001, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9]
    methods: [exact]
    cases:
    - graph: ['cycle:{N}']
      b: [6.0, 2.5]
      alpha_c: ['0']
      alpha_d: ['0']
    - graph: ['cycle:{N}']
      b: [6.0, 2.5]
      alpha_c: ['2']
      alpha_d: ['2']
    - graph: ['cycle:{N}']
      b: [6.0, 2.5]
      alpha_c: ['4']
      alpha_d: ['4']
    - graph: ['cycle:{N}']
      b: [6.0, 2.5]
      alpha_c: ['8']
      alpha_d: ['8']
    - graph: ['complete:{N}']
      b: [2.0]
      alpha_c: ['0']
      alpha_d: ['4']
    - graph: ['complete:{N}']
      b: [2.0]
      alpha_c: ['2']
      alpha_d: ['6']
    - graph: ['complete:{N}']
      b: [2.0]
      alpha_c: ['4']
      alpha_d: ['8']
    - graph: ['complete:{N}']
      b: [2.0]
      alpha_c: ['8']
      alpha_d: ['12']
  spread:
    kind: fixation
    figure: spread
    graph: ['cycle:100', petersen, 'complete:100']
    c: [1.0]
    b: [4.0]
    delta: [0.001, 0.00132768007565, 0.00176273438327, 0.00234034731932, 0.00310723250595, 0.00412541068855,
      0.00547722557505, 0.00727200326582, 0.00965489384606, 0.0128186101919, 0.0170190133492, 0.0225958049309,
      0.03, 0.0398304022694, 0.052882031498, 0.0702104195796, 0.0932169751786, 0.123762320657, 0.164316767252,
      0.218160097974, 0.289646815382, 0.384558305757, 0.510570400477, 0.677874147928, 0.9]
    alpha_d: ['4', 'beta:2,2,2,6', 'uniform:-2,10', 'two-point:-2,10,0.5']
    methods: [exact]
  rules:
    kind: fixation
    figure: rules
    graph: ['regular:100,4']
    c: [1.0]
    b: [2.0, 4.0, 6.0, 8.0, 10.0]
    delta: [0.0005]
    rule: [aspiration, death-birth, imitation, birth-death, pairwise]
    methods: [weak, simulate]
    precision: 0.001
  network_drawings:
    kind: drawing
    graph: [karate, karate-weighted, florentine]
  networks:
    kind: threshold
    figure: networks
    graph: [karate, karate-weighted, florentine]
    rule: [aspiration, death-birth, imitation, birth-death, pairwise]
  network_crossings:
    kind: fixation
    figure: crossing
    graph: [karate, karate-weighted, florentine]
    c: [1.0]
    b: [5.0, 10.0, 20.0, 25.0, 30.0]
    delta: [0.0001]
    methods: [weak, simulate]
    precision: 3.0e-05
  scale_free:
    kind: threshold
    figure: scale_free
    graph: ['barabasi-albert:100,2']
    alpha_d: ['0', '1', '2', '3']
    aggregation: [average, sum]
    aspirations: [none, aspirations/d9a76d57e80acb53/by-degree.csv, aspirations/b74e191b7d040968/restless-hubs.csv]
  best_node:
    kind: fixation
    figure: best_node
    graph: [florentine, karate]
    c: [1.0]
    b: [12.0]
    delta: [0.001]
    methods: [weak]
    by_node: true
  mutation:
    kind: abundance
    figure: mutation
    graph: ['cycle:100', 'torus:10x10', 'complete:100']
    c: [1.0]
    b: [2.0, 4.0]
    delta: [0.001]
    alpha_d: ['0', '1']
    rule: [aspiration, death-birth, pure-aspiration]
    mutation: [0.0001, 0.000165038957186, 0.00027237857389, 0.000449530757946, 0.000741900875143, 0.00122442546769,
      0.00202077902339, 0.00333507262724, 0.00550416908538, 0.00908402326026, 0.0149921772593, 0.0247429330081,
      0.0408354786138, 0.0673944480661, 0.111227094289, 0.183568036523, 0.302958773205, 0.5]
    methods: [weak]
  sigma:
    kind: threshold
    figure: sigma
    graph: ['cycle:30', 'torus:6x6', 'barabasi-albert:100,2', karate-weighted, florentine, 'star:30',
      'complete:30']
    rule: [aspiration, death-birth, pure-aspiration]
    mutation: [0.01]
  abundance:
    kind: abundance
    figure: abundance
    graph: ['cycle:12']
    c: [1.0]
    b: [6.0]
    rule: [aspiration, death-birth, pure-aspiration]
    mutation: [0.02]
    cases:
    - delta: [0.0, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6]
      methods: [exact, weak]
    - delta: [0.1, 0.3, 0.5]
      methods: [simulate]
      precision: 0.01
  plane:
    kind: trajectory
    figure: plane
    graph: ['torus:30x30']
    R: [1.0]
    S: [-1.0, -0.9, -0.8, -0.7, -0.6, -0.5, -0.4, -0.3, -0.2, -0.1, 0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6,
      0.7, 0.8, 0.9, 1.0]
    T: [0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7, 1.8,
      1.9, 2.0]
    P: [0.0]
    delta: [0.9]
    alpha_c: ['0.5']
    alpha_d: ['0.5']
    rule: [aspiration, death-birth, pure-aspiration]
    mutation: [0.001]
    steps: 180000
    frames: 1
    runs: 64
  clusters:
    kind: snapshots
    title: Do cooperators form clusters?
    graph: ['torus:60x60']
    c: [1.0]
    b: [10.0]
    delta: [0.05]
    rule: [aspiration, death-birth, pure-aspiration]
    mutation: [0.001]
    steps: 360000
    frames: 5
