"""Settings of the kind `ternary_section`."""

from pydantic import NonNegativeFloat, PositiveFloat

from lithotherm.diagrams.kinds._minimised import Mapped, Triple


class TernarySection(Mapped):
    """The assemblages among three formulas (left, right, top) at one P and T."""

    components: Triple
    P_GPa: NonNegativeFloat
    T_K: PositiveFloat


SPEC = TernarySection
