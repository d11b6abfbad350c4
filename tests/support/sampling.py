"""Distances in standard errors. Statistical tests accept up to `TOLERANCE` of them."""

import numpy as np

TOLERANCE = 4


def errors_from(sample, expected):
    """How many standard errors each column's mean lies from its expected value."""
    sample = np.asarray(sample, float)
    error = sample.std(axis=0, ddof=1) / np.sqrt(len(sample))
    return np.abs(sample.mean(axis=0) - expected) / error


def errors_between(first, second):
    """How many standard errors lie between the column means of two samples."""
    first, second = np.asarray(first, float), np.asarray(second, float)
    variance = sum(each.var(axis=0, ddof=1) / len(each) for each in (first, second))
    return np.abs(first.mean(axis=0) - second.mean(axis=0)) / np.sqrt(variance)
