"""The corresponding-states equations of Saxena and Fei for non-polar gases, such as CO2 or CH4."""

from lithotherm.models.pure.fei._fei_fluid import CorrespondingStates

MODEL = CorrespondingStates()
