# Every job runs in the Python that runs Snakemake, since the config is checked, and the cache's
# keys are made, with that Python's packages. environment.yml describes it. A job adds only a shell.
channels:
  - conda-forge
dependencies:
  - bash
