"""A pelite and a basalt at 30 by 30 points, beside the user's MAGEMin or a stated baseline.

Each side solves a grid once, from no guess. Ours starts from a dataset that has just been loaded,
so the time includes whatever it prepares at the first call.
"""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import magemin_program
import numpy as np
from magemin_program import Program
from outcome import Outcome, duration
from rocks import BASALT, PELITE, Rock

import lithotherm
from lithotherm.core.constants import Array


@dataclass(frozen=True)
class _Case:
    rock: Rock
    flags: tuple[str, ...]  # which choose the same models as ours
    baseline: float  # s a point, of MAGEMin 2.0.1 with melt switched off through its library
    target: float


_CASES = (
    _Case(PELITE, ("--db=mp", "--ds=62", "--mpIlm=1", "--mpSp=0"), 0.051, 3),
    _Case(BASALT, ("--db=mb", "--ds=62", "--mbIlm=0", "--mbCpx=0"), 0.114, 2),
)
# J per mole of oxides. The two programs' end-members differ by up to 4 J/mol.
_TOLERANCE = 5


def compare(program: Program | None) -> Iterator[Outcome]:
    for case in _CASES:
        P, T = case.rock.grid()
        dataset = lithotherm.load(case.rock.dataset)
        start = time.process_time()
        results = dataset.equilibria(case.rock.bulk, P, T)
        ours = (time.process_time() - start) / len(P)
        gibbs = np.array([result.gibbs for result in results])
        converged = sum(result.converged for result in results)
        peer, theirs, difference, remark = (
            _measured(program, case, ours, gibbs) if program else _stated(case)
        )
        yield Outcome(
            f"{case.rock.name}, a point of {len(P)}",
            ours,
            peer,
            theirs,
            case.target,
            difference,
            _TOLERANCE,
            "J/mol",
            note=f"The {case.rock.name}: {converged} of our {len(P)} points converged. {remark}",
            converged=converged == len(P),
        )


def _stated(case: _Case) -> tuple[str, float, None, str]:
    remark = (
        f"MAGEMin's {duration(case.baseline)} is a stated baseline from another run, without melt, "
        "and was not measured now. To measure it: make bench MAGEMIN=/path/to/MAGEMin"
    )
    return "MAGEMin, stated baseline", case.baseline, None, remark


def _measured(
    program: Program, case: _Case, ours: float, gibbs: Array
) -> tuple[str, float, float, str]:
    run = magemin_program.run(program, case.flags, case.rock.bulk, *case.rock.grid())
    alike = run.converged & ~run.has_melt
    difference = np.abs(gibbs - run.gibbs)[alike].max() if alike.any() else np.nan
    solid = run.point_seconds[alike].mean() if alike.any() else np.nan
    remark = (
        f"MAGEMin ({' '.join(case.flags)}) failed at {(~run.converged).sum()}. Unlike us it "
        "considers melt, which its command line cannot switch off. It has melt at "
        f"{run.has_melt.sum()}. G is compared at the {alike.sum()} that it solved without, where "
        f"it took {duration(solid)} a point, {solid / ours:.1f} times our mean. The stated "
        f"baseline, with melt off and not measured now, is {duration(case.baseline)}, "
        f"{case.baseline / ours:.1f} times our mean."
    )
    return program.name, run.seconds / len(gibbs), difference, remark
