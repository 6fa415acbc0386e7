"""As `fei_fluid`, with Saxena and Fei's virial equation between 1 and 5 kbar."""

from lithotherm.models.pure.fei import _fei_compressibility as equations
from lithotherm.models.pure.fei._fei_fluid import CorrespondingStates


class Virial(CorrespondingStates):
    crustal = equations.CRUSTAL_VIRIAL


MODEL = Virial()
