"""How the courses of figure 4.2 are recorded, for the job that simulates and the one that draws."""

ALIGNED_AT = 0.01  # time 0 is when this share is infectious
COMPARTMENTS = ("susceptible", "infectious", "recovered")
