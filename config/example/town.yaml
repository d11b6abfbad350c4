# A model for epifootprint. Every rate is per unit of time, the same for all.
format_version: 1

lambda_h: 0.06118                 # rate from one person to one other, in a household
lambda_w: 0.00353                 # the same, in a workplace
lambda_s: 0.007969                # the same, in a school
beta_g: 0.184                     # rate from one person to everybody, in the general population
gamma: 0.2                        # one over the mean infectious period
mu: 0.5                           # one over the mean latent period, or null for none
period_shape: 1.0                 # shape of the Gamma infectious period; 1 is exponential
infection_exponent: 1.0           # i cases in a structure infect as i to this power
pupil_share: 0.18                 # share of everybody who go to school
no_place_share: 0.4               # share of everybody with neither workplace nor school
household_dilution: 0.0           # in a household of k, lambda_h is divided by k - 1 to this power
immune_share: 0.0                 # share of everybody who are immune from the start

notes:
- 'households: from households.csv (INSEE, census 2022, Ain).'
- 'workplaces: from jobs.csv (INSEE, Flores 2018, Vaucluse), split into groups of 50 at most.'
- 'schools: made-up classes.'
- 'rates: a made-up disease with an R_0 of 1.8, per day.'

households: # size: share or number of households, not of people
  1: 0.33466533466533466
  2: 0.3336663336663337
  3: 0.1353646353646354
  4: 0.1353646353646354
  5: 0.060939060939060936

workplaces: # size: share or number of workplaces, not of people
  1: 0.2722141679619544
  2: 0.1361070839809772
  3: 0.09073805598731814
  4: 0.0680535419904886
  5: 0.05444283359239088
  6: 0.04536902799365907
  7: 0.0388877382802792
  8: 0.0340267709952443
  9: 0.030246018662439377
  10: 0.012561377869000568
  11: 0.011419434426364153
  12: 0.010467814890833807
  13: 0.009662598360769667
  14: 0.008972412763571835
  15: 0.008374251912667045
  16: 0.007850861168125355
  17: 0.007389045805294451
  18: 0.006978543260555871
  19: 0.006611251510000299
  20: 0.0025980981095780203
  21: 0.002474379151979067
  22: 0.002361907372343655
  23: 0.002259215747459148
  24: 0.0021650817579816836
  25: 0.0020784784876624164
  26: 0.001998537007367708
  27: 0.0019245171182059409
  28: 0.0018557843639843
  29: 0.0017917917997089796
  30: 0.001732065406385347
  31: 0.001676192328760013
  32: 0.0016238113184862627
  33: 0.0015746049148957699
  34: 0.0015282930056341297
  35: 0.0014846274911874402
  36: 0.0014433878386544557
  37: 0.0014043773565286597
  38: 0.0013674200576726423
  39: 0.0013323580049118054
  40: 0.0012990490547890102
  41: 0.0012673649315014734
  42: 0.0012371895759895335
  43: 0.0012084177253851257
  44: 0.0011809536861718275
  45: 0.0011547102709235646
  46: 0.001129607873729574
  47: 0.0011055736636502215
  48: 0.0010825408789908418
  49: 0.0010604482079910288
  50: 0.0912263840795561

schools: # size: share or number of schools, not of people
  20: 0.25
  25: 0.5
  30: 0.25
