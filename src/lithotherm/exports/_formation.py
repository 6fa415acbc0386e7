"""Standard properties as the SUPCRT family tabulates them: of formation, in calories."""

from lithotherm.core import elements
from lithotherm.core.constants import CALORIE, T_REF
from lithotherm.core.errors import InputError
from lithotherm.exports import _forms
from lithotherm.exports.base import NotHeld
from lithotherm.phases import Phase

CONVENTIONS = (
    "G is the apparent Gibbs energy of formation: H - TS plus 298.15 K times the entropy of the "
    "elements. Units: calories (4.184 J), K and cm3. Gases are at 1 bar.",
    "The volume is constant, and Cp = a + bT + c/T^2 in one region. H, S and V are the dataset's "
    "at 298.15 K, and Cp is fitted to its G at 1 bar.",
    "The program gives the names quartz and coesite a volume equation of its own, so here they "
    "end in 2.",
)
SPECIAL_NAMES = ("quartz", "coesite")


def standard_values(phase: Phase) -> tuple[_forms.Form, dict[str, float]]:
    """Return a phase's form, and its G, H, S, V (cm3/mol) and a, b, c of Cp = a + bT + c/T^2."""
    try:
        offset = elements.formation_offset(phase.elements)
    except InputError as error:
        raise NotHeld(str(error)) from None
    form = _forms.maier_kelley(phase)
    p = form.phase.values
    joules = {"G": p["H0"] - T_REF * p["S0"] + offset, "H": p["H0"], "S": p["S0"]}
    joules |= {"a": p["a1"], "b": p["b1"], "c": -p["c1"]}
    return form, {k: v / CALORIE for k, v in joules.items()} | {"V": p.get("V0", 0) * 1e6}
