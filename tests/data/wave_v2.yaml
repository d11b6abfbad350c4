# A model for epifootprint. Every rate is per unit of time, the same for all.
format_version: 2

lambda_h: 0.06066240108799459     # rate from one person to one other, in a household
lambda_w: 0.005348168188495629    # the same, in a workplace
lambda_s: 0.012137658188568492    # the same, in a school
beta_g: 0.505533807167531         # rate from one person to everybody, in the general population
gamma: 0.25                       # one over the mean infectious period
mu: 0.3333333333333333            # one over the mean latent period, or null for none
period_shape: 1.0                 # shape of the Gamma infectious period; 1 is exponential
infection_exponent: 1.0           # i cases in a structure infect as i to this power
pupil_share: 0.2                  # share of everybody who go to school
no_place_share: 0.4               # share of everybody with neither workplace nor school
household_dilution: 0.0           # in a household of k, lambda_h is divided by k - 1 to this power
immune_share: 0.0                 # share of everybody who are immune from the start

notes:
- 'workplaces: the article''s sizes, reconstructed from their mean and variance.'
- 'schools: config/example/france/classes.csv counts structures. Mean size 25, variance 0, largest 25.'
- 'rates: per day, from config/example/france/admissions.csv.'
- 'rates: attack rate: It is taken as exact, without --attack-rate-low and --attack-rate-high.'
- 'rates: cases: the last count is taken for the week that begins on 2020-04-27.'
- 'rates: assumed: population = 65,000,000, reported_share = 0.02 to 0.04, report_delay = 8 to 15.'
- 'rates: Fitted to growth_rate = 0.2124 (0.1787 to 0.2217) a day from 2020-03-02 to 2020-04-27, and household_attack_rate
  = 0.25. work_fraction = 0.15 to 0.4 and school_fraction = 0.15 are assumed.'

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

schools: # size: share or number of schools, not of people
  25: 1.0

# The fit's ensemble, from which policies are compared. Do not edit it.
fit:
  model_digest: sha256-38eb8dbbe459
  population: 65000000
  start: -51
  members:
  - seed: 179288776104386
    lambda_h: 0.06066240108799459
    lambda_w: 0.006192246766371056
    lambda_s: 0.013279787657502219
    beta_g: 0.5065270656528759
    growth_rate: 0.21982256206572642
    infected: 0.011172858105489819
    reported_share: 0.0289448236311766
    report_delay: 12.345720515634426
    scales: [0.1708330433550617]
  - seed: 75938208973529
    lambda_h: 0.06066240108799459
    lambda_w: 0.0037563298688216527
    lambda_s: 0.010474128138148847
    beta_g: 0.50746909417924
    growth_rate: 0.20064618260517228
    infected: 0.013185406712421771
    reported_share: 0.03065879631446182
    report_delay: 15.16584239908875
    scales: [0.1675885791225252]
  - seed: 11533021695693
    lambda_h: 0.06066240108799459
    lambda_w: 0.005755718599450319
    lambda_s: 0.012435464168499872
    beta_g: 0.47540514140636186
    growth_rate: 0.20547802332410167
    infected: 0.013114979334825166
    reported_share: 0.025286286086425493
    report_delay: 13.200934004239928
    scales: [0.1889662843685838]
  - seed: 4652115825474
    lambda_h: 0.06066240108799459
    lambda_w: 0.00454946985195491
    lambda_s: 0.011568870852613124
    beta_g: 0.55129738833403
    growth_rate: 0.22173299609332706
    infected: 0.012518285362962603
    reported_share: 0.025240646442735475
    report_delay: 13.326774308697031
    scales: [0.1766446605674069]
  - seed: 228915221638366
    lambda_h: 0.06066240108799459
    lambda_w: 0.005398372209583874
    lambda_s: 0.012098758838067509
    beta_g: 0.4923295013719185
    growth_rate: 0.20831264908318803
    infected: 0.006714171963504964
    reported_share: 0.039118920900695305
    report_delay: 11.847170320864631
    scales: [0.21558663438551048]
  - seed: 256917854856768
    lambda_h: 0.06066240108799459
    lambda_w: 0.004831370468477332
    lambda_s: 0.01159083446842848
    beta_g: 0.5146525025242683
    growth_rate: 0.21139832649962953
    infected: 0.009308906817128992
    reported_share: 0.030714365310965924
    report_delay: 12.255496288822355
    scales: [0.20129080991768775]
  - seed: 170752790855917
    lambda_h: 0.06066240108799459
    lambda_w: 0.007352142955523214
    lambda_s: 0.01467127541006833
    beta_g: 0.46305935711586343
    growth_rate: 0.21512617500437897
    infected: 0.011318298574100476
    reported_share: 0.03467158398027536
    report_delay: 14.441692077845667
    scales: [0.18288707475685767]
  - seed: 205335027513474
    lambda_h: 0.06066240108799459
    lambda_w: 0.006010260626522084
    lambda_s: 0.012633949130485418
    beta_g: 0.45615055512725544
    growth_rate: 0.20098247767125155
    infected: 0.011148152094748938
    reported_share: 0.029185991159394672
    report_delay: 13.55105627592305
    scales: [0.20577938464649811]
  - seed: 153016831812060
    lambda_h: 0.06066240108799459
    lambda_w: 0.005288688104640808
    lambda_s: 0.012283050335773203
    beta_g: 0.5341995291194539
    growth_rate: 0.22170132194998915
    infected: 0.011939645243213358
    reported_share: 0.029936498536297946
    report_delay: 13.508056829192249
    scales: [0.16893750402919477]
  - seed: 263199488708438
    lambda_h: 0.06066240108799459
    lambda_w: 0.0066202250208746765
    lambda_s: 0.01375327551588833
    beta_g: 0.48722825795611807
    growth_rate: 0.2169615807454646
    infected: 0.010740621485325591
    reported_share: 0.027399413372479087
    report_delay: 11.887509392867145
    scales: [0.21934397461817545]
  - seed: 229642360145664
    lambda_h: 0.06066240108799459
    lambda_w: 0.0046007752628926864
    lambda_s: 0.010877417258038586
    beta_g: 0.4575862533372654
    growth_rate: 0.18937916019401502
    infected: 0.0097451225654487
    reported_share: 0.0390379992952718
    report_delay: 14.694337739380874
    scales: [0.179807718011852]
  - seed: 770819271614
    lambda_h: 0.06066240108799459
    lambda_w: 0.005618910845808709
    lambda_s: 0.012493185884531195
    beta_g: 0.5064319173019014
    growth_rate: 0.21498892393639218
    infected: 0.01040908009303955
    reported_share: 0.029766174110205417
    report_delay: 13.1500979229425
    scales: [0.1737486065554733]
  - seed: 241337848784102
    lambda_h: 0.06066240108799459
    lambda_w: 0.005219049754885096
    lambda_s: 0.011946549778643187
    beta_g: 0.5015949974747511
    growth_rate: 0.21002703838223688
    infected: 0.011480635409903787
    reported_share: 0.027204632540695408
    report_delay: 12.26833198143673
    scales: [0.19360467114697563]
  - seed: 9453499026919
    lambda_h: 0.06066240108799459
    lambda_w: 0.0048176870357507775
    lambda_s: 0.011622809300104908
    beta_g: 0.5207286675723061
    growth_rate: 0.21338083140535957
    infected: 0.011350523431653887
    reported_share: 0.025654870700505192
    report_delay: 12.985279035508373
    scales: [0.1923244349440531]
  - seed: 205379749790671
    lambda_h: 0.06066240108799459
    lambda_w: 0.004260826143136798
    lambda_s: 0.011115689348365475
    beta_g: 0.5304515896045803
    growth_rate: 0.21244298283949936
    infected: 0.012063675093008739
    reported_share: 0.02939728711219393
    report_delay: 14.459056383771735
    scales: [0.15794987362291912]
  - seed: 49442661718201
    lambda_h: 0.06066240108799459
    lambda_w: 0.005726783984462987
    lambda_s: 0.012560976453760815
    beta_g: 0.4966106582230665
    growth_rate: 0.21253805511927448
    infected: 0.014445133512174298
    reported_share: 0.024588250300571764
    report_delay: 14.031364795393909
    scales: [0.1741284946182541]
  - seed: 242963267065563
    lambda_h: 0.06066240108799459
    lambda_w: 0.004977481042751302
    lambda_s: 0.011807910865815455
    beta_g: 0.5210121014565469
    growth_rate: 0.21474365738212148
    infected: 0.011886094509222915
    reported_share: 0.02618936288118841
    report_delay: 12.577949814659835
    scales: [0.18057652057675352]
  - seed: 152407784359336
    lambda_h: 0.06066240108799459
    lambda_w: 0.005122842093667576
    lambda_s: 0.011139276268008116
    beta_g: 0.4160087095695457
    growth_rate: 0.1786987356553653
    infected: 0.014641194611166378
    reported_share: 0.025486848853130635
    report_delay: 14.362362002649764
    scales: [0.21629419638076902]
  - seed: 84361397408917
    lambda_h: 0.06066240108799459
    lambda_w: 0.003984115373450661
    lambda_s: 0.010828477703601182
    beta_g: 0.5267693209253407
    growth_rate: 0.20911024335285355
    infected: 0.008615789179154404
    reported_share: 0.035905669338494685
    report_delay: 12.743131161077423
    scales: [0.18040119445042183]
  - seed: 118975875742502
    lambda_h: 0.06066240108799459
    lambda_w: 0.0058057632654177245
    lambda_s: 0.012797500353612695
    beta_g: 0.5136265332136226
    growth_rate: 0.21898072868131271
    infected: 0.014641632165670757
    reported_share: 0.02161123494758378
    report_delay: 12.536061855483283
    scales: [0.19248454541080084]
  reporting:
    day_zero: '2020-05-04'
    period: 7
    lag: 6
    weekdays: [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]
    dispersion: 0.0132129562159927
    counts:
    - [-57, 7, 687.0]
    - [-50, 7, 2876.0]
    - [-43, 7, 10810.0]
    - [-36, 7, 20943.0]
    - [-29, 7, 18624.0]
    - [-22, 7, 13353.0]
    - [-15, 7, 8510.0]
    - [-8, 7, 5871.0]
    - [-1, 7, 3805.0]
  warnings: []
  past:
  - - Lockdown
    - {start: 3.0, end: 58.0, trigger: null, duration: null, teleworking_rate: 0.8, strategy: cap, vaccinate: 0.0, scale_general: '?', scale_household: 1.0, scale_workplace: 1.0, scale_school: 0.0, like: null}
