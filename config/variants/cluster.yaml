# The default study with error bars about ten times smaller, for a cluster: see docs/how-to/clusters.md.
#   snakemake --workflow-profile slurm --configfile config/variants/cluster.yaml
simulation:
  shards: 16

experiments:
  selection: {runs: 30000000}
  times: {runs: 40000000}
  initial_frequency: {runs: 500000}
  small_graphs: {runs: 20000000}
  rare: {precision: 0.005}
  benefit: {precision: 0.0002}
  both_sides: {precision: 0.000003}
  pair_error: {precision: 0.0005}
  rules: {precision: 0.0001}
  network_crossings: {precision: 0.000003}
