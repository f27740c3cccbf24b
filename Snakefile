# Snakemake looks for profiles/ beside the Snakefile that it starts from, so this one stands here.


include: "workflow/Snakefile"


rule default:
    input:
        rules.all.input,
    default_target: True
