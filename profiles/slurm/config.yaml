# snakemake --workflow-profile slurm --configfile config/variants/cluster.yaml
# It replaces profiles/default, whose `cores` would hold each job to the cores of the login node.
executor: slurm
jobs: 100
cores: 800 # over all jobs
latency-wait: 60
rerun-incomplete: true
force-use-threads: true
scheduler: greedy
# Threads of one job at most. No more than a node has.
max-threads: 8
# default-resources:
#   slurm_account: my-account
#   slurm_partition: my-partition
# set-resources:
#   shard:
#     runtime: 1440  # minutes
