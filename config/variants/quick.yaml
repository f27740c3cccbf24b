# A first look: part of the default study, with wider error bars.
#   snakemake --cores all --configfile config/variants/quick.yaml
title: A first look at the paper
keep: [populations, selection, regions, benefit, structure]

simulation:
  runs: 20000
