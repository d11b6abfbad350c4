"""What tests share: the article's inputs, slow references, and a way to run Snakemake."""
