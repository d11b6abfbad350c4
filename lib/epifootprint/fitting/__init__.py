"""Fits to data. There are four jobs, and `model_fit` joins them into `fit_model`.

`counts` reads a series of counts, `growth` finds its growth rate, `households` finds the rate at
home, and `course` follows an epidemic through any series. `calibration` makes a model of their
results and of the user's `ranges`, and `thresholds` gives that model's answers.
"""
