"""What tests share: the article's inputs, slow and obvious references, and a way to run Snakemake."""
