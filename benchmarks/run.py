"""The benchmarks: `make bench`. docs/benchmarks.md gives their method and results."""

import os
import sys

import click

from lithotherm.core.errors import InputError


@click.command()
@click.option("--scale", is_flag=True, help="Time the joint fit at ten times its size instead.")
@click.option("--peer-python", help="Python 3.12 or newer, for burnman-cpp's environment.")
def main(scale: bool, peer_python: str | None) -> None:
    """Time lithotherm beside its peers. Fail if their answers differ, or a peer cannot be had."""
    # One thread for all. NumPy reads these as it loads, so the imports that follow are late.
    libraries = ("OMP", "OPENBLAS", "MKL")
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in libraries}, MPLBACKEND="Agg")
    sys.exit(0 if (_scale() if scale else _peers(peer_python)) else 1)


def _scale() -> bool:
    import scale
    from outcome import markdown

    rows = list(scale.measure())
    print(markdown(rows))
    return all(row["Converged"] == "yes" for row in rows)


def _peers(interpreter: str | None) -> bool:
    import against_burnman
    import against_burnman_cpp
    import against_pycalphad
    import peer_environment
    import section
    from outcome import markdown

    try:
        peer_environment.prepare(interpreter)
        outcomes, complete = list(against_burnman_cpp.compare()), True
    except InputError as error:
        print(f"{error}\nIts comparisons are left out.", file=sys.stderr)
        outcomes, complete = [], False
    outcomes += [*against_burnman.compare(), *against_pycalphad.compare()]
    line, converged = section.measure()
    print(markdown([outcome.cells() for outcome in outcomes]), line, sep="\n\n")
    return complete and converged and all(outcome.agrees for outcome in outcomes)


if __name__ == "__main__":
    main()
