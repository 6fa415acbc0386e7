"""The first equilibrium of a rock in a new process, in the middle of its grid."""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from outcome import against_budget, duration
from rocks import BASALT, PELITE

_BUDGET = 1  # s


def measure() -> Iterator[tuple[str, bool]]:
    """Yield a line to print for each rock, and whether its point converged."""
    command = [sys.executable, Path(__file__).with_name("cold_point_side.py")]
    for rock in (PELITE, BASALT):
        request = json.dumps([rock.dataset, rock.bulk, sum(rock.P) / 2, sum(rock.T) / 2])
        answers = [
            json.loads(subprocess.check_output(command, input=request, text=True)) for _ in range(3)
        ]
        seconds, loading, converged = min(answers)
        line = f"One cold point of the {rock.name}: {against_budget(seconds, _BUDGET)}"
        line += f", after {duration(loading)} to import and load"
        yield line + ("." if converged else "; NOT CONVERGED."), converged
