"""Gibbs energies, a curve and a loop of ds62, beside burnman-cpp."""

import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import peer_environment
from outcome import Outcome
from timing import best_time, in_turns

import lithotherm
from lithotherm.core.constants import Array
from lithotherm.dataset import Dataset

_W = (9e3, 13e3)  # J per formula unit, of olivine and wadsleyite
_PHASE_FILES = {
    "set.yaml": "extends: hp2011\n",
    "end_members.csv": """solution,end_member,sites
olivine,forsterite,M: 2 Mg
olivine,fayalite,M: 2 Fe
wadsleyite,wadsleyite,M: 2 Mg
wadsleyite,fe-wadsleyite,M: 2 Fe
""",
    "interactions.csv": f"""solution,first,second,WH
olivine,forsterite,fayalite,{_W[0]}
wadsleyite,wadsleyite,fe-wadsleyite,{_W[1]}
""",
}


def compare() -> Iterator[Outcome]:
    ds62 = lithotherm.load("hp2011")
    random = np.random.default_rng(0)
    P, T = random.uniform(1e5, 5e9, 10_000), random.uniform(300, 1500, 10_000)
    for name, theirs, target in (
        ("forsterite", "fo", 10),
        ("quartz", "q", 8),
        ("sillimanite", "sill", 4),
    ):
        ours, peer = (
            partial(ds62[name].gibbs, P, T),
            {"work": "gibbs", "name": theirs, "P": P, "T": T},
        )
        yield _race(f"G of {name}, 10,000 points", ours, peer, target, 1e-3, "J/mol")

    T = np.linspace(800, 1500, 100)
    ours = partial(ds62.reaction("kyanite = sillimanite").pressure, T)
    yield _race("kyanite = sillimanite, 100 points", ours, {"work": "curve", "T": T}, 1, 100, "Pa")

    loop, x = _load_solutions(), np.linspace(0.01, 0.3, 100)
    held = {"olivine": {"fayalite": x}}
    peer = {"work": "loop", "T": 1673.0, "x": x, "W": _W}
    yield _race(
        "olivine-wadsleyite loop, 100 points",
        lambda: loop.coexist(["olivine", "wadsleyite"], T=1673, proportions=held).P,
        peer,
        2,
        100,
        "Pa",
    )


def _load_solutions() -> Dataset:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in _PHASE_FILES.items():
            Path(folder, name).write_text(text)
        return lithotherm.load(folder)


def _race(
    work: str,
    ours: Callable[[], Array],
    peer: dict[str, Any],
    target: float,
    tolerance: float,
    unit: str,
) -> Outcome:
    sides = partial(best_time, ours), partial(peer_environment.best_time, **peer)
    (our_time, found), (their_time, expected) = in_turns(*sides)
    difference = np.abs(found - expected).max()
    return Outcome(work, our_time, "burnman-cpp", their_time, target, difference, tolerance, unit)
