"""Between a rule and its stage: is a job out of date, what does it ask for, and who runs it."""
