# The default study with error bars up to ten times smaller, for a cluster: see docs/clusters.md.
#   snakemake --workflow-profile slurm --configfile config/variants/cluster.yaml
simulation:
  shards: 16

experiments:
  selection: {precision: 0.0005}
  times: {precision: 0.001}
  initial_frequency: {runs: 2000000}
  small_graphs: {runs: 20000000}
  rare: {precision: 0.01}
  benefit: {precision: 0.0002}
  both_sides: {precision: 0.000003}
  pair_error: {precision: 0.0005}
  rules: {precision: 0.0001}
  network_crossings: {precision: 0.000003}
