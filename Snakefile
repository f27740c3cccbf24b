# Snakemake looks for profiles/ beside the Snakefile that it starts from, so this one stands here.


include: "workflow/Snakefile"


rule default:
    default_target: True
    input:
        rules.all.input,
