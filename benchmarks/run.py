"""The benchmarks: `make bench`. docs/benchmarks.md gives their method and results."""

import os
import sys
import textwrap

import click

from lithotherm.core.errors import InputError


@click.command()
@click.option("--scale", is_flag=True, help="Time the joint fit at ten times its size instead.")
@click.option("--peer-python", help="Python 3.12 or newer, for burnman-cpp's environment.")
@click.option("--magemin", metavar="PATH", help="Time this MAGEMin, not a stated baseline.")
def main(scale: bool, peer_python: str | None, magemin: str | None) -> None:
    """Time lithotherm beside its peers. Fail if their answers differ, or a peer cannot be had."""
    # One thread for all. NumPy reads these as it loads, so the imports that follow are late.
    libraries = ("OMP", "OPENBLAS", "MKL")
    os.environ.update({f"{library}_NUM_THREADS": "1" for library in libraries}, MPLBACKEND="Agg")
    try:
        passed = _scale() if scale else _peers(peer_python, magemin)
    except InputError as error:
        raise click.ClickException(str(error)) from error
    sys.exit(0 if passed else 1)


def _scale() -> bool:
    import scale
    from outcome import markdown

    rows = list(scale.measure())
    print(markdown(rows))
    return all(row["Converged"] == "yes" for row in rows)


def _peers(interpreter: str | None, magemin: str | None) -> bool:
    import against_burnman
    import against_burnman_cpp
    import against_magemin
    import against_pycalphad
    import cold_point
    import magemin_program
    import peer_environment
    import section
    from outcome import markdown

    program = magemin_program.find(magemin) if magemin else None
    try:
        peer_environment.prepare(interpreter)
        outcomes, complete = list(against_burnman_cpp.compare()), True
    except InputError as error:
        print(f"{error}\nIts comparisons are left out.", file=sys.stderr)
        outcomes, complete = [], False
    outcomes += [*against_burnman.compare(), *against_pycalphad.compare()]
    outcomes += against_magemin.compare(program)
    lines, converged = zip(*cold_point.measure(), section.measure(), strict=True)
    notes = [textwrap.fill(outcome.note, 100) for outcome in outcomes if outcome.note]
    print(markdown([outcome.cells() for outcome in outcomes]), *notes, "\n".join(lines), sep="\n\n")
    return complete and all(converged) and all(o.agrees and o.converged for o in outcomes)


if __name__ == "__main__":
    main()
