"""A small town with schools, whose rates are per day, and policies for it."""

import epifootprint as ef

TOWN = ef.Model(
    households=ef.REFERENCE_HOUSEHOLDS,
    workplaces=ef.Sizes({1: 0.3, 4: 0.4, 12: 0.2, 40: 0.1}),
    schools=ef.Sizes({20: 1, 30: 1}),
    lambda_h=0.12,
    lambda_w=0.006,
    lambda_s=0.007,
    beta_g=0.15,
    gamma=0.2,
    pupil_share=0.2,
    no_place_share=0.35,
)
STOP = {"scale_general": 0, "scale_workplace": 0, "scale_school": 0}
AWKWARD_NAMES = ["<script>alert(1)</script>", "$5 or $\\bad{", "_first", "=1+1", "学校", "x" * 80]
