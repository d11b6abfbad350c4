# Options that Snakemake applies to every run. It looks for them here, beside the Snakefile.

# Each job's reason lists its files, which would bury the progress.
quiet: [reason, host]
# A job that was cut short is simply run again.
rerun-incomplete: true
# With many like jobs there is nothing to optimise, and the default scheduler is slow.
scheduler: greedy
# A job only waits for a worker process, so it needs no Snakemake process of its own.
force-use-threads: true
# The default rate of 100 jobs a second, over a longer span. Each finished job leaves a timer that
# wakes the scheduler once per span, which costs time. But a run ends only with its last timer.
max-jobs-per-timespan: 500/5s
