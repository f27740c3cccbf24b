# snakemake --profile profiles/slurm --configfile config/variants/cluster.yaml
executor: slurm
jobs: 100
latency-wait: 60
# Threads of one job at most. No more than a node has.
max-threads: 8
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
# set-resources:
#   shard:
#     runtime: 1440  # minutes
