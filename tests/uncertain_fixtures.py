"""Fei's set with a known covariance, and the same set moved by one standard deviation."""

import numpy as np
import pytest

import lithotherm
from lithotherm.dataset import Dataset
from lithotherm.dataset.uncertainty import Uncertainty

# One standard deviation of each, all fully correlated.
SHIFTS = {
    ("wadsleyite", "H0"): 8.0,
    ("fayalite", "S0"): 0.01,
    ("fayalite", "V0"): 2e-9,
    ("bridgmanite", "H0"): 10.0,
    ("wustite", "H0"): -6.0,
    ("magnetite", "H0"): 10.0,
    ("O2", "S0"): 0.01,
    ("olivine solution", "WH12"): 15.0,
    ("wustite solution", "WH21"): 20.0,
}


@pytest.fixture(scope="session")
def uncertain():
    """Fei's set, with a covariance that has a single direction."""
    shifts = np.array(list(SHIFTS.values()))
    uncertainty = Uncertainty(list(SHIFTS), np.outer(shifts, shifts), np.full(len(shifts), np.inf))
    return Dataset(lithotherm.load("fei1989").phase_set, uncertainty)


@pytest.fixture(scope="session")
def shifted(uncertain):
    """The same set moved by one standard deviation, so that each result moves by its error."""
    phases, values = uncertain.phase_set, {}
    for (key, name), shift in SHIFTS.items():
        values.setdefault(key, {})[name] = phases.by_key[key].values[name] + shift
    return Dataset(phases.with_values(values))
