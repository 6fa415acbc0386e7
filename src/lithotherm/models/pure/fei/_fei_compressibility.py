"""The compressibility factors Z = PV/RT of Saxena and Fei, as reprinted by Fei (1989).

Each equation is a sum of terms (i, j, c), meaning c P^i T^j, or c P^i ln T where j is LOG. P and T
are reduced by their critical values unless a comment says otherwise. "Crustal" is their paper on
fluids at crustal pressures and temperatures, and "high-pressure" that on fluid fugacities.
"""

import numpy as np

from lithotherm.core.constants import Array

LOG = None
Terms = tuple[tuple[int, float | None, float], ...]

# Crustal, eq. 23: below 1 kbar.
DILUTE: Terms = (
    (0, 0, 1),
    (1, -1, 0.09827),
    (1, -3, -0.2709),
    (2, -4, 0.01472),
    (2, -1.5, -0.00103),
)
# Crustal, eq. 21: above 1 kbar and 400 K.
CRUSTAL: Terms = (
    (0, 0, 1),
    (0, -2, -0.5917),
    (1, -1, 0.09122),
    (2, -2, -0.00014164),
    (2, LOG, -2.8349e-06),
)
# Crustal, eq. 15: the virial alternative to eq. 21.
CRUSTAL_VIRIAL: Terms = (
    (0, 0, 1),
    (1, -1, 0.09835),
    (1, -2, -0.04213),
    (2, 2, -6.2658e-08),
    (2, LOG, -3.4225e-06),
    (2, -3, 0.00027142),
    (3, -2, -5.4923e-07),
    (3, 3, 1.488e-11),
)
# High-pressure, eq. 11: 5 kbar to 1 Mbar. The last power of T is misprinted there as -2.
DENSE: Terms = (
    (0, 0, 2.0614),
    (0, -2, -2.2351),
    (0, LOG, -0.39411),
    (1, -1, 0.055125),
    (1, -2, 0.039344),
    (2, -1, -1.8935e-06),
    (2, -2, -1.1092e-05),
    (2, -3, -2.1892e-05),
    (3, -1, 5.0527e-11),
    (3, 3, -6.3033e-21),
)
# Crustal, eq. 24: water below 1 kbar and above 673 K. T is in K, and 1/V (mol/cm3) stands for P.
WATER_DILUTE: Terms = (
    (0, 0, 1),
    (1, 0.5, -2.2096),
    (1, 3, 3.3546e-08),
    (2, 2.5, 3.4569e-05),
    (2, LOG, 64.9764),
)
# Crustal, eq. 22: water above 1 kbar, in bar and K. The exponent -14 is misprinted twice.
WATER_CRUSTAL: Terms = (
    (0, 0, -0.7025),
    (0, 1, 0.00116),
    (0, -1, 99.6799),
    (1, -1, 0.2143),
    (1, 3, -3.1423e-14),
    (2, -1, -2.249e-06),
    (2, -3, -0.1459),
    (2, 2, 2.169e-15),
)
# High-pressure, eq. 14: water from 5 to about 400 kbar.
WATER_DENSE: Terms = (
    (0, 0, 1.4937),
    (0, -2, -1.8626),
    (0, -3, 0.80003),
    (0, LOG, -0.3941),
    (1, -1, 0.04241),
    (1, -2, 0.024097),
    (1, -3, -0.0089634),
    (2, -1, -9.016e-07),
    (2, -2, -6.1345e-05),
    (2, -3, 2.238e-05),
    (2, LOG, 5.2335e-07),
    (3, -1, -7.6707e-09),
    (3, -2, 4.1108e-08),
    (3, -3, -1.4798e-08),
    (3, 3, -6.3033e-21),
)
# Their paper on hydrogen: to about 115 kbar.
HYDROGEN: Terms = (
    (0, 0, 1.6688),
    (0, -1, -2.0759),
    (0, -2, -9.6173),
    (0, LOG, -0.1694),
    (1, 0, -0.002041),
    (1, -1, 0.07923),
    (1, -2, 0.054295),
    (1, LOG, 0.00040887),
    (2, 0, -2.1693e-07),
    (2, -1, 1.7406e-06),
    (2, -2, -0.00021885),
    (2, LOG, 5.0897e-08),
    (3, 0, -7.1635e-12),
    (3, -1, 1.6197e-10),
    (3, -2, -4.8181e-09),
)


def coefficients(terms: Terms, T: Array) -> dict[int, Array]:
    """Return the coefficient of each power of P."""
    found: dict[int, Array] = {}
    for i, j, c in terms:
        found[i] = found.get(i, 0.0) + c * (np.log(T) if j is LOG else T**j)
    return found


def factor(terms: Terms, P: Array, T: Array) -> Array:
    """Return Z."""
    return np.asarray(sum(c * P**i for i, c in coefficients(terms, T).items()))


def log_fugacity_change(terms: Terms, start: Array | float, P: Array, T: Array) -> Array:
    """Return the integral of Z/P from `start` to P."""
    each = coefficients(terms, T).items()
    return np.asarray(sum(c * ((P**i - start**i) / i if i else np.log(P / start)) for i, c in each))
