"""The properties of a pure phase that tables and plots show, with their errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from lithotherm.core.constants import GPA, P_REF, T_REF, Array
from lithotherm.dataset.dataset import Dataset
from lithotherm.dataset.properties import checked
from lithotherm.phases import Phase


@dataclass(frozen=True)
class Quantity:
    """`method` is the model's; `size` is that of `unit` in SI, and `suffix` its spelling in CSV.

    With `from_reference`, the value at 298.15 K and 1 bar is subtracted.
    """

    method: str
    label: str
    unit: str = ""
    suffix: str = ""
    size: float = 1
    decimals: int = 3
    from_reference: bool = False


_PER_KELVIN = ("J/(mol K)", "_J_per_mol_K")
QUANTITIES = {
    "V": Quantity("volume", "Volume", "cm³/mol", "_cm3_per_mol", 1e-6),
    "alpha": Quantity("expansivity", "Expansivity", "10⁻⁶/K", "_1e-6_per_K", 1e-6, 2),
    "K_T": Quantity("bulk_modulus", "Isothermal bulk modulus", "GPa", "_GPa", GPA, 1),
    "K_S": Quantity("adiabatic_modulus", "Adiabatic bulk modulus", "GPa", "_GPa", GPA, 1),
    "Cp": Quantity("heat_capacity", "Cp", *_PER_KELVIN),
    "Cv": Quantity("isochoric_heat_capacity", "Cv", *_PER_KELVIN),
    "S": Quantity("entropy", "Entropy", *_PER_KELVIN),
    "H_minus_H298": Quantity("enthalpy", "H − H₂₉₈", "kJ/mol", "_kJ_per_mol", 1e3, 3, True),
    "G": Quantity("gibbs", "Gibbs energy", "kJ/mol", "_kJ_per_mol", 1e3),
    "grueneisen": Quantity("grueneisen", "Grüneisen parameter"),
    "order": Quantity("order_parameter", "Order parameter", decimals=4),
}


def pure_phase(dataset: Dataset, name: str) -> Phase:
    """Return a pure phase by any of its names, or raise InputError."""
    return dataset.phase_set.pure_phase(name)


def values(phase: Phase, name: str, P: ArrayLike, T: ArrayLike) -> Array:
    """Return one of `QUANTITIES` in SI; NaN where the model gives no finite value.

    A model has an order parameter if it defines `order_parameter(P, T, p)`.
    """
    quantity = QUANTITIES[name]
    if not hasattr(phase.model, quantity.method):
        return np.full(np.broadcast(P, T).shape, np.nan)
    found = phase.evaluate(quantity.method, P, T)
    if quantity.from_reference:
        found = found - phase.evaluate(quantity.method, P_REF, T_REF)
    return np.where(np.isfinite(found), found, np.nan)


def errors(dataset: Dataset, phase: Phase, name: str, P: ArrayLike, T: ArrayLike) -> Array:
    """Return one standard deviation in SI.

    It is NaN where nothing that was fitted bears on the property, and infinite where the
    measurements do not fix it.
    """
    quantity, uncertainty = QUANTITIES[name], dataset.uncertainty
    if not (uncertainty.free.get(phase.key) and hasattr(phase.model, quantity.method)):
        return np.full(np.broadcast(P, T).shape, np.nan)
    with np.errstate(all="ignore"):
        parts = [uncertainty.gradient({phase: 1.0}, quantity.method, P, T)]
        if quantity.from_reference:
            parts.append(uncertainty.gradient({phase: -1.0}, quantity.method, P_REF, T_REF))
        error = uncertainty.error(*parts)
        # Below this, an error is the rounding noise of numerical derivatives.
        fitted = error > 1e-3 * quantity.size * 10.0**-quantity.decimals
        return np.where(fitted, np.where(uncertainty.undetermined(*parts), np.inf, error), np.nan)


def table(
    dataset: Dataset, name: str, P: Sequence[float], T: Sequence[float], with_errors: bool = False
) -> pd.DataFrame:
    """Return a phase's properties at every P and T, in the units that the columns name.

    `flag` is "extrapolated" outside the phase's range, and "undetermined" where the measurements
    do not fix G. A phase with no order parameter has no column for it.
    """
    phase = pure_phase(dataset, name)
    pressure, temperature = (a.ravel() for a in checked(np.reshape(P, (-1, 1)), T))
    columns: dict[str, ArrayLike] = {"P_GPa": pressure / GPA, "T_K": temperature}
    for key, quantity in QUANTITIES.items():
        found = values(phase, key, pressure, temperature)
        if key == "order" and np.isnan(found).all():
            continue
        columns[key + quantity.suffix] = found / quantity.size
        if with_errors:
            error = errors(dataset, phase, key, pressure, temperature)
            columns[f"{key}_err{quantity.suffix}"] = error / quantity.size
    flags = {
        "extrapolated": ~phase.limits.contains(pressure, temperature),
        "undetermined": np.isinf(errors(dataset, phase, "G", pressure, temperature)),
    }
    columns["flag"] = [
        "; ".join(flag for flag, where in flags.items() if where[i]) for i in range(len(pressure))
    ]
    return pd.DataFrame(columns)
