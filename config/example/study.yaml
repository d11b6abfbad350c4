# A study on other sizes and other diseases, with rates per day. docs/tutorial.md walks through it.
results_dir: results/example

households: config/example/households.csv
workplaces: config/example/jobs.csv
workplace_max_size: 50
scenarios: config/example/scenarios.csv

variants: [sir, seir_0.5] # without a latent period, and with one of two days
sets: [A]
replicates: 4

# Each policy is tried on each saved model. docs/policies.md explains both files.
policies: config/example/policies.csv
models: [config/example/town.yaml]
policy_replicates: 30
policy_initial_infected: 10
