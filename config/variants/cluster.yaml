# The default study with far smaller error bars, for a cluster: see docs/clusters.md.
#   snakemake --profile profiles/slurm --configfile config/variants/cluster.yaml
simulation:
  precision: 0.0001
  shards: 32
