# The article's study. README.md, beside this file, explains each key.
# For another study, put the keys that differ in a file of your own: --configfile FILE.

results_dir: results
seed: 230305287
population: 100000
replicates: 10
batch_replicates: 10

scenarios: config/scenarios.csv
households: config/households.csv
household_counts: null
household_max_size: null
household_column: null
workplaces: config/workplaces.csv
workplace_counts: null
workplace_max_size: null
workplace_column: null

variants: [sir, sublinear, seir_0.5, seir_1, seir_2, gamma_0.5, gamma_2]
sets: [A, B, C]
set_max_size: 50
set_a:
  means: [3, 4.8, 6.6, 8.4, 10.2, 12, 13.8, 15.6, 17.4, 19.2, 21, 22.8, 24.6, 26.4, 28.2, 30]
  variance_range: [9.8, 554.3]
  variances: 10
set_b:
  means: [20]
  variance_range: [42.4, 544.0]
  variances: 100
set_c:
  means: [7]
  variance_range: [5.8, 248.8]
  variances: 100

outbreak_threshold: 0.03
teleworking_rates: 21
trajectories: 30
plotted_replicates: 10

policies: null
models: []
policy_replicates: null
policy_initial_infected: 1
policy_days: null
policy_imports: null
policy_drift: null
policy_sample: null
policy_baseline: null
policy_label: null
policy_stay: null
policy_capacity: null

repeat: null
