"""The new process of cold_point.py. It imports nothing that would give the package a start."""

import json
import sys
import time


def first_point(source: str, bulk: dict[str, float], P: float, T: float) -> list[float | bool]:
    """Return the CPU time of the point, that of importing and loading, and whether it converged."""
    start = time.process_time()
    import lithotherm

    dataset = lithotherm.load(source)
    loaded = time.process_time()
    result = dataset.equilibrate(bulk, P, T)
    return [time.process_time() - loaded, loaded - start, result.converged]


if __name__ == "__main__":
    json.dump(first_point(*json.load(sys.stdin)), sys.stdout)
