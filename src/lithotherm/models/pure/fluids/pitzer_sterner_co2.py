"""Carbon dioxide, with the coefficients of Pitzer and Sterner (1994)."""

import numpy as np

from lithotherm.models.pure.fluids._pitzer_sterner import PitzerSterner

# A row for each of c1 to c10; the columns multiply T^-4, T^-2, T^-1, 1, T and T^2.
COEFFICIENTS = (
    (0, 0, 0.18261340e7, 0.79224365e2, 0, 0),
    (0, 0, 0, 0.66560660e-4, 0.57152798e-5, 0.30222363e-9),
    (0, 0, 0, 0.59957845e-2, 0.71669631e-4, 0.62416103e-8),
    (0, 0, -0.13270279e1, -0.15210731, 0.53654244e-3, -0.71115142e-7),
    (0, 0, 0.12456776, 0.49045367e1, 0.98220560e-2, 0.55962121e-5),
    (0, 0, 0, 0.75522299, 0, 0),
    (-0.39344644e12, 0.90918237e8, 0.42776716e6, -0.22347856e2, 0, 0),
    (0, 0, 0.40282608e3, 0.11971627e3, 0, 0),
    (0, 0.22995650e8, -0.78971817e5, -0.63376456e2, 0, 0),
    (0, 0, 0.95029765e5, 0.18038071e2, 0, 0),
)

MODEL = PitzerSterner(
    np.array(COEFFICIENTS), T_critical=304.1, P_critical=7.38e6, liquid_density=0.026
)
