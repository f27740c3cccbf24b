usage:
  mandatory-flags:
    desc: >-
      No flag is needed. First install this repository's Python package into the environment that
      runs Snakemake, with `pip install .` in a clone or with environment.yml.
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
