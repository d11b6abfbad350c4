"""Between a rule and its stage: the plan, the code that a job runs, its costs and its worker."""
