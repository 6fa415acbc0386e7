"""Physical constants and the reference state, in SI, and the array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]
BoolArray = NDArray[np.bool_]
IntArray = NDArray[np.integer[Any]]

R = 8.31446261815324  # J/(mol K)
AVOGADRO = 6.02214076e23  # 1/mol
FARADAY = 96485.33212  # C/mol
CALORIE = 4.184  # J
BAR = 1e5  # Pa
GPA = 1e9  # Pa
ZERO_CELSIUS = 273.15  # K
T_REF = 298.15  # K
P_REF = BAR
