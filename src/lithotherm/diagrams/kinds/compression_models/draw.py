"""Isotherms of one phase under three treatments of temperature, after Fei (1989), Fig. 2.2."""

import numpy as np

from lithotherm.core.constants import GPA, P_REF, T_REF, Array
from lithotherm.core.errors import InputError
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.compression_models.spec import CompressionModels
from lithotherm.phases import Phase

_STYLES = {"K linear in T": "-", "K constant": "--", "thermal pressure": ":"}


def volumes(phase: Phase, P: Array, T: float) -> list[Array]:
    """Return the volume under each of `_STYLES`.

    The thermal pressure is alpha K (T - 298.15 K), with alpha K at 1 bar and T.
    """
    product = phase.evaluate("expansivity", P_REF, T) * phase.evaluate("bulk_modulus", P_REF, T)
    return [
        phase.evaluate("volume", P, T),
        phase.with_values({"dKdT": 0.0}).evaluate("volume", P, T),
        phase.evaluate("volume", P - product * (T - T_REF), T_REF),
    ]


def draw(spec: CompressionModels, context: Context) -> Drawing:
    phase = context.load(spec.dataset).phase_set[spec.phase]
    if not isinstance(phase, Phase) or "dKdT" not in phase.values:
        raise InputError(f'"{spec.phase}" of {spec.dataset} has no dKdT. Name a phase that has.')
    figure, (axes,) = style.panels(legend=1.6)
    P = np.linspace(*spec.P_GPa, 61)
    for i, T in enumerate(spec.isotherms_K):
        colour = style.COLOURS[i % len(style.COLOURS)]
        for dashes, V in zip(_STYLES.values(), volumes(phase, P * GPA, T), strict=True):
            axes.plot(P, V * 1e6, dashes, color=colour, label=f"{T:g} K" * (dashes == "-"))
    for label, dashes in _STYLES.items():
        axes.plot([], [], dashes, color=style.INK, label=label)
    axes.set(xlim=spec.P_GPa, xlabel="Pressure (GPa)", ylabel="Volume (cm³/mol)")
    style.side_legend(axes)
    return Drawing(
        figure,
        f"Compression of {phase.name} under three models",
        "Birch-Murnaghan isotherms with K linear in T, which the dataset uses; with K constant; "
        "and the 298 K isotherm plus a thermal pressure αK(T − 298 K), with αK at 1 bar and T.",
        phases=[phase.name],
    )
