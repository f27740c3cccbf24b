# Laid over config/variants/published-models.yaml: the same models, with fewer points and runs.
experiments:
  kroumi_fixation:
    R: [0.5, 1.4]
    cases:
      - {graph: [capped-ladder:10, "regular:10,3"], methods: exact}
      - {graph: [capped-ladder:100, "regular:100,3"], methods: simulate, runs: 1e4}
  kroumi_habituation: {delta: [1.5], sweeps: 3000}
  nowak_may: {parameters: {temptation: 1.85}, runs: 4}
  lattice_goods: {synergy: 4, runs: 4}
  hauert_doebeli: {parameters: {r: [0.2, 0.6]}, runs: 8}
  santos_pacheco: {parameters: {temptation: [1.2, 2]}, graphs: 16}
