"""The environment of burnman-cpp, which needs a newer Python than this project does."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

from lithotherm.core.errors import InputError

_HERE = Path(__file__).resolve().parent
_FOLDER = _HERE.parent / ".venv-peers"
_PYTHON = _FOLDER / "bin" / "python"
_REQUIREMENTS = _HERE / "peer_requirements.txt"
_INSTALLED = _FOLDER / _REQUIREMENTS.name


def prepare(interpreter: str | None) -> None:
    """Make the environment, unless it is up to date. With no `interpreter`, look for one."""
    if (
        not interpreter
        and _INSTALLED.is_file()
        and _INSTALLED.read_text() == _REQUIREMENTS.read_text()
    ):
        return
    pyenv = sorted(map(str, Path.home().glob(".pyenv/versions/3.1[2-9]*/bin/python")))
    usual = [sys.executable, "python3.12", "python3.13", "python3.14", *pyenv]
    found = next(filter(_is_new_enough, [interpreter] if interpreter else usual), None)
    if found is None:
        cause = f'"{interpreter}" is not one' if interpreter else "none was found"
        raise InputError(
            f"burnman-cpp needs Python 3.12 or newer, and {cause}. "
            'Name one: make bench ARGS="--peer-python /path/to/python3.12"'
        )
    print(f"Installing burnman-cpp into {_FOLDER.name}.", file=sys.stderr)
    install = ["install", "--quiet", "--disable-pip-version-check", "-r", _REQUIREMENTS]
    for command in ([found, "-m", "venv", "--clear", _FOLDER], [_PYTHON, "-m", "pip", *install]):
        if subprocess.run(command).returncode:
            raise InputError("burnman-cpp could not be installed. The lines above say why.")
    shutil.copyfile(_REQUIREMENTS, _INSTALLED)


def best_time(work: str, **arguments: Any) -> tuple[float, list[float]]:
    """Return the time and result of a function of burnman_cpp_side.py."""
    request = json.dumps([work, arguments], default=lambda array: array.tolist())
    command = [_PYTHON, _HERE / "burnman_cpp_side.py"]
    answer = subprocess.run(command, input=request, stdout=subprocess.PIPE, text=True, check=True)
    seconds, result = json.loads(answer.stdout)
    return seconds, result


def _is_new_enough(interpreter: str) -> bool:
    command = [interpreter, "-c", "import sys; sys.exit(sys.version_info < (3, 12))"]
    return (
        bool(shutil.which(interpreter))
        and not subprocess.run(command, capture_output=True).returncode
    )
