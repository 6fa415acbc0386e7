"""The error of a reaction along its curve, beside the errors of its phases."""

import warnings

import numpy as np
import pandas as pd

from lithotherm.core.constants import GPA
from lithotherm.core.errors import InputError
from lithotherm.diagrams.base import Context, Drawing
from lithotherm.diagrams.drawing import style
from lithotherm.diagrams.kinds.gibbs_error.spec import GibbsError


def draw(spec: GibbsError, context: Context) -> Drawing:
    dataset = context.load(spec.dataset)
    reaction, uncertainty = dataset.reaction(spec.reaction), dataset.uncertainty
    if not uncertainty.labels:
        raise InputError(f'"{spec.dataset}" has no covariance. Name a fit as the dataset.')
    T = np.linspace(*spec.T_K, 41)
    with warnings.catch_warnings(action="ignore"):  # what they warn of is left out below
        P = reaction.pressure(T)
    terms = {dataset.phase_set.pure[name]: n for name, n in reaction.stoichiometry.items()}
    sums = {phase.name: {phase: n} for phase, n in terms.items()} | {"reaction": terms}
    errors = {}
    for name, moles in sums.items():
        if gradient := uncertainty.gradient(moles, "gibbs", P, T):
            known = reaction.in_range(P, T) & ~uncertainty.undetermined(gradient)
            errors[name] = np.where(known, uncertainty.error(gradient), np.nan)
    table = pd.DataFrame({"T_K": T, "P_GPa": P / GPA, **{f"{k}_J": e for k, e in errors.items()}})

    figure, (axes,) = style.panels(size=(4.2, 2.6), legend=1.6)
    for (name, error), dashes in zip(errors.items(), ["-", "--", ":"] * len(errors), strict=False):
        look = style.CURVE if name == "reaction" else {"linestyle": dashes}
        axes.plot(T, error, label=style.formula(name), **look)
    axes.set(xlim=spec.T_K, ylim=(0, None), xlabel="Temperature on the curve (K)")
    axes.set(ylabel="Error of G, 1 σ (J/mol)", title=style.formula(str(reaction)))
    style.side_legend(axes)
    title = f"The error of {reaction}, and of its phases"
    tables = {"Errors along the curve": table}
    return Drawing(figure, title, _caption(table), tables, list(reaction.stoichiometry))


def _caption(table: pd.DataFrame) -> str:
    known = table.dropna()
    if "reaction_J" not in known or known.empty:
        return "The measurements do not fix these errors within this span."
    row = known.iloc[len(known) // 2]
    phases = [f"{row[c]:.0f} J for {c.removesuffix('_J')}" for c in table.columns[2:-1]]
    return (
        f"At {row['T_K']:.0f} K and {row['P_GPa']:.2f} GPa, one standard deviation is "
        f"{row['reaction_J']:.0f} J for the reaction, against {' and '.join(phases)}. Brackets fix "
        "differences between phases, so the phases' errors are correlated: use the covariance."
    )
