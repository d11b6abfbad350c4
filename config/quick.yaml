# Every figure and table at a small scale. It gives no verdicts.
results_dir: results/quick
population: 10000
replicates: 5
set_a:
  means: [3, 12, 21, 30]
  variances: 5
set_b:
  variances: 20
set_c:
  variances: 20
teleworking_rates: 11
trajectories: 10
