# Ten times the article's population and a hundred times its replicates: a study for a cluster.
results_dir: results/cluster
population: 1000000
replicates: 1000
batch_replicates: 50
