# A model for epifootprint. Every rate is per unit of time, the same for all.
format_version: 2

lambda_h: 0.04768953289105876     # rate from one person to one other, in a household
lambda_w: 0.0037742052435944754   # the same, in a workplace
lambda_s: 0.0                     # the same, in a school
beta_g: 0.19940796124579085       # rate from one person to everybody, in the general population
gamma: 0.25                       # one over the mean infectious period
mu: 0.5                           # one over the mean latent period, or null for none
period_shape: 1.0                 # shape of the Gamma infectious period; 1 is exponential
infection_exponent: 1.0           # i cases in a structure infect as i to this power
pupil_share: 0.0                  # share of everybody who go to school
no_place_share: 0.0               # share of everybody with neither workplace nor school
household_dilution: 0.0           # in a household of k, lambda_h is divided by k - 1 to this power
immune_share: 0.0                 # share of everybody who are immune from the start

households: # size: share or number of households, not of people
  1: 0.367
  2: 0.326
  3: 0.136
  4: 0.114
  5: 0.041
  6: 0.016

workplaces: # size: share or number of workplaces, not of people
  1: 0.24277008949434345
  2: 0.12138504474717172
  3: 0.08092336316478115
  4: 0.06069252237358586
  5: 0.04855401789886869
  6: 0.04046168158239057
  7: 0.034681441356334775
  8: 0.03034626118679293
  9: 0.026974454388260384
  10: 0.011718295981214644
  11: 0.010652996346558767
  12: 0.009765246651012202
  13: 0.009014073831703572
  14: 0.008370211415153319
  15: 0.007812197320809762
  16: 0.007323934988259152
  17: 0.0068931152830674376
  18: 0.0065101644340081356
  19: 0.006167524200639287
  20: 0.003027341482386822
  21: 0.002883182364177926
  22: 0.0027521286203516563
  23: 0.0026324708542494104
  24: 0.002522784568655685
  25: 0.0024218731859094577
  26: 0.0023287242172206324
  27: 0.0022424751721383863
  28: 0.002162386773133444
  29: 0.0020878217119909117
  30: 0.0020182276549245482
  31: 0.0019531235370237562
  32: 0.0018920884264917639
  33: 0.001834752413567771
  34: 0.001780789107286366
  35: 0.0017299094185067555
  36: 0.00168185637910379
  37: 0.001636400801290174
  38: 0.0015933376223088535
  39: 0.0015524828114804217
  40: 0.001513670741193411
  41: 0.0014767519426277182
  42: 0.001441591182088963
  43: 0.0014080658057613127
  44: 0.0013760643101758281
  45: 0.001345485103283032
  46: 0.0013162354271247052
  47: 0.0012882304180369456
  48: 0.0012613922843278426
  49: 0.0012356495846476824
  50: 0.1725860694335782

# The fit's ensemble, from which policies are compared. Do not edit it.
fit:
  model_digest: sha256-37ad6bbf3664
  population: 50000000
  start: 0
  members:
  - {seed: 179288776104386, lambda_h: 0.04768953289105876, lambda_w: 0.0038587721064244525, lambda_s: 0.0, beta_g: 0.20810507656340171, growth_rate: 0.1061780675251829, infected: 0.0017146031641937858, reported_share: 0.25, report_delay: 8.0}
  - {seed: 75938208973529, lambda_h: 0.04768953289105876, lambda_w: 0.0037283588056988004, lambda_s: 0.0, beta_g: 0.19481818961802197, growth_rate: 0.09640089913521252, infected: 0.001629878027814897, reported_share: 0.25, report_delay: 8.0}
  - {seed: 11533021695693, lambda_h: 0.04768953289105876, lambda_w: 0.003763440650269371, lambda_s: 0.0, beta_g: 0.19832246668307235, growth_rate: 0.09901535238413811, infected: 0.0015663719571367214, reported_share: 0.25, report_delay: 8.0}
  - {seed: 4652115825474, lambda_h: 0.04768953289105876, lambda_w: 0.003816014052341403, lambda_s: 0.0, beta_g: 0.20366993219185314, growth_rate: 0.1029548356946154, infected: 0.001694094370589685, reported_share: 0.25, report_delay: 8.0}
  - {seed: 228915221638366, lambda_h: 0.04768953289105876, lambda_w: 0.003801917933956052, lambda_s: 0.0, beta_g: 0.20222477305020542, growth_rate: 0.10189602422490675, infected: 0.001653515717049982, reported_share: 0.25, report_delay: 8.0}
  - {seed: 256917854856768, lambda_h: 0.04768953289105876, lambda_w: 0.0037450363474160805, lambda_s: 0.0, beta_g: 0.19647774069834423, growth_rate: 0.09764236236710083, infected: 0.0016262742628616407, reported_share: 0.25, report_delay: 8.0}
  - {seed: 170752790855917, lambda_h: 0.04768953289105876, lambda_w: 0.0038085188125043727, lambda_s: 0.0, beta_g: 0.20290046377054344, growth_rate: 0.1023916072504951, infected: 0.0016521449072219748, reported_share: 0.25, report_delay: 8.0}
  - {seed: 205335027513474, lambda_h: 0.04768953289105876, lambda_w: 0.003795884081437707, lambda_s: 0.0, beta_g: 0.20160872926261061, growth_rate: 0.10144337142062168, infected: 0.001715771008416765, reported_share: 0.25, report_delay: 8.0}
  - {seed: 153016831812060, lambda_h: 0.04768953289105876, lambda_w: 0.003757751516139417, lambda_s: 0.0, beta_g: 0.19775072525001075, growth_rate: 0.09859059819697422, infected: 0.0016698523209001653, reported_share: 0.25, report_delay: 8.0}
  - {seed: 263199488708438, lambda_h: 0.04768953289105876, lambda_w: 0.003737474335098011, lambda_s: 0.0, beta_g: 0.19572383778380534, growth_rate: 0.09707913392298051, infected: 0.0016259627412646153, reported_share: 0.25, report_delay: 8.0}
  - {seed: 229642360145664, lambda_h: 0.04768953289105876, lambda_w: 0.003751684271366607, lambda_s: 0.0, beta_g: 0.19714246502878102, growth_rate: 0.09813794539268919, infected: 0.0017252857094751024, reported_share: 0.25, report_delay: 8.0}
  - {seed: 770819271614, lambda_h: 0.04768953289105876, lambda_w: 0.0038250303919615787, lambda_s: 0.0, beta_g: 0.20459870424018375, growth_rate: 0.1036330704823834, infected: 0.0017640005205093764, reported_share: 0.25, report_delay: 8.0}
  - {seed: 241337848784102, lambda_h: 0.04768953289105876, lambda_w: 0.0037161251610003604, lambda_s: 0.0, beta_g: 0.19360811792960073, growth_rate: 0.09549186468656651, infected: 0.0016321514668860182, reported_share: 0.25, report_delay: 8.0}
  - {seed: 9453499026919, lambda_h: 0.04768953289105876, lambda_w: 0.003779474895839676, lambda_s: 0.0, beta_g: 0.1999411110993518, growth_rate: 0.10021410151544846, infected: 0.0016750023809162327, reported_share: 0.25, report_delay: 8.0}
  - {seed: 205379749790671, lambda_h: 0.04768953289105876, lambda_w: 0.0037847829765082232, lambda_s: 0.0, beta_g: 0.20047932205566657, growth_rate: 0.10061147239971799, infected: 0.0016985378795236516, reported_share: 0.25, report_delay: 8.0}
  - {seed: 49442661718201, lambda_h: 0.04768953289105876, lambda_w: 0.0037742052435944754, lambda_s: 0.0, beta_g: 0.19940796124579085, growth_rate: 0.09981986810214746, infected: 0.0016080047225926065, reported_share: 0.25, report_delay: 8.0}
  - {seed: 242963267065563, lambda_h: 0.04768953289105876, lambda_w: 0.003837098915226117, lambda_s: 0.0, beta_g: 0.20584727426987762, growth_rate: 0.10454210493102942, infected: 0.0016894509888165704, reported_share: 0.25, report_delay: 8.0}
  - {seed: 152407784359336, lambda_h: 0.04768953289105876, lambda_w: 0.0036940620048625935, lambda_s: 0.0, beta_g: 0.19144125630290387, growth_rate: 0.09385590209241301, infected: 0.0015589586937563773, reported_share: 0.25, report_delay: 8.0}
  - {seed: 84361397408917, lambda_h: 0.04768953289105876, lambda_w: 0.003768890142245525, lambda_s: 0.0, beta_g: 0.19887138670114943, growth_rate: 0.09942249721787792, infected: 0.0015918794983172163, reported_share: 0.25, report_delay: 8.0}
  - {seed: 118975875742502, lambda_h: 0.04768953289105876, lambda_w: 0.0037902179645642117, lambda_s: 0.0, beta_g: 0.20103162274083514, growth_rate: 0.10101861723345781, infected: 0.0017206603638430604, reported_share: 0.25, report_delay: 8.0}
  reporting:
    day_zero: '2026-02-16'
    period: 7
    lag: 6
    weekdays: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
    dispersion: 0.0
    counts:
    - [-36, 7, 152.0]
    - [-29, 7, 306.0]
    - [-22, 7, 616.0]
    - [-15, 7, 1241.0]
    - [-8, 7, 2501.0]
    - [-1, 7, 5034.0]
  warnings: []
