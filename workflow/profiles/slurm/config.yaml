# ./run snakemake --profile workflow/profiles/slurm
#
# Each rule states its own memory and time. The account and the partition are yours to add:
#   --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 200
local-cores: 2
# A second attempt asks for twice the memory and time, and a third for three times.
retries: 2
keep-going: true
show-failed-logs: true
latency-wait: 60
