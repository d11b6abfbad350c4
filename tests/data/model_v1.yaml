# A model for epifootprint. Every rate is per unit of time, the same for all.
format_version: 1

lambda_h: 0.125                   # rate from one person to one other, in a household
lambda_w: 2.0e-05                 # the same, in a workplace
lambda_s: 0.004                   # the same, in a school
beta_g: 0.09                      # rate from one person to everybody, in the general population
gamma: 0.2                        # one over the mean infectious period
mu: 0.5                           # one over the mean latent period, or null for none
period_shape: 2.0                 # shape of the Gamma infectious period; 1 is exponential
infection_exponent: 0.9           # i cases in a structure infect as i to this power
pupil_share: 0.2                  # share of everybody who go to school
no_place_share: 0.3               # share of everybody with neither workplace nor school
household_dilution: 0.5           # in a household of k, lambda_h is divided by k - 1 to this power
immune_share: 0.1                 # share of everybody who are immune from the start

notes:
- 'households: made up, for a test.'
- 'schools: Écoles, made up too.'

households: # size: share or number of households, not of people
  1: 0.3
  2: 0.3
  4: 0.4

workplaces: # size: share or number of workplaces, not of people
  1: 0.5
  10: 0.25
  40: 0.25

schools: # size: share or number of schools, not of people
  20: 0.5
  30: 0.5
