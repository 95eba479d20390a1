"""Noise in the tables that people hold, and ways to ask what is made of it."""

import warnings

import numpy as np
import pandas as pd

import dakscan

DAYS = pd.date_range("2024-03-01", periods=40, name="date")
NOISE = pd.DataFrame(np.random.default_rng(0).standard_normal((40, 6)), columns=list("abcdef"))
SHIFTED = NOISE + 3 * (np.arange(40) >= 25)[:, None]
TIDY = pd.DataFrame({"date": np.tile(DAYS, 3), "sensor": np.repeat(list("abc"), 40),
                     "value": (NOISE.iloc[:, :3] + [0, 5, 10]).to_numpy().T.ravel()})


def z(x, **options):
    return dakscan.scan(x, **options).z.tolist()


def doubts(function, *arguments, **options):
    """Every warning, as its class and its text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        function(*arguments, **options)
    return " | ".join(f"{doubt.category.__name__}: {doubt.message}" for doubt in caught)


def pivoted(message, x):
    """Follows the advice."""
    return eval(str(message).rpartition("pivot it: ")[2].partition(" | ")[0], {"x": x})
