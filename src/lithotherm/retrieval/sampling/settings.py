"""The section `sampling`: the chains that `make sample` runs."""

from pydantic import Field, NonNegativeInt

from lithotherm.io.settings import Settings
from lithotherm.retrieval.settings import JOINT


class Sampling(Settings):
    fit: str = JOINT
    chains: int = Field(default=4, ge=2)  # one job each
    draws: int = Field(default=1000, ge=20)  # kept from each chain
    warm_up: int = Field(default=150, ge=20)  # further draws that tune the step, and are dropped
    seed: NonNegativeInt = 0


SECTION = Sampling
DEFAULT = Sampling()
