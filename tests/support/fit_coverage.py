"""Prints the table of docs/accuracy.md: how often the growth rate's interval covers the truth."""

import warnings

import numpy as np
from statsmodels.genmod.families import Poisson
from statsmodels.genmod.generalized_linear_model import GLM

import epifootprint as ef
from support.surveillance import early_infections, reported

TRUTH = 0.1


def quasi_poisson(counts):
    """The usual interval, which takes the counts for independent."""
    days = (counts.index - counts.index[0]).days.to_numpy()
    design = np.column_stack([days[:, None] % 7 == np.unique(days % 7), days]).astype(float)
    return GLM(counts.to_numpy(), design, Poisson()).fit(scale="X2", use_t=True).conf_int()[-1]


def main():
    warnings.simplefilter("ignore")
    sizes = ef.REFERENCE_HOUSEHOLDS, ef.REFERENCE_WORKPLACES
    targets = {"growth_rate": TRUTH, "household_attack_rate": 0.3, "work_fraction": 0.4}
    runs, rng = [], np.random.default_rng(8)
    for disease in ({"gamma": 0.2}, {"gamma": 0.25, "mu": 0.5}):
        runs += early_infections(ef.calibrate(*sizes, **targets, **disease), 100, seed=8)
    for share, step in ((0.1, 1), (0.3, 1), (0.5, 1), (1.0, 1), (0.5, 7)):
        windows = [reported(run, rng, share, 5)[-28:].resample(f"{step}D").sum() for run in runs]
        ours = np.array([ef.fit_growth(counts).interval for counts in windows])
        usual = np.array([quasi_poisson(counts) for counts in windows])
        covered = [np.mean((low < TRUTH) & (high > TRUTH)) for low, high in (ours.T, usual.T)]
        print(
            f"{share:.0%} reported, every {step} days, {len(runs)} runs: {covered[0]:.0%} covered, "
            f"±{np.median(np.ptp(ours, axis=1)) / 2:.3f}, mean {ours.mean():.4f}; "
            f"quasi-Poisson {covered[1]:.0%}"
        )


if __name__ == "__main__":
    main()
