"""A few real phases, and readers that take a file's text."""

import pytest

from lithotherm import InputError
from lithotherm.core import resources
from lithotherm.measurements.ingest import read_measurements
from lithotherm.phases.reading import read_phases


@pytest.fixture(scope="session")
def phases():
    return read_phases([resources.PRINTED_SETS / "hp2011"])


@pytest.fixture(scope="session")
def read(phases, tmp_path_factory):
    """Read the text or bytes of one file, with its sidecar if one is given."""
    folder = tmp_path_factory.mktemp("tables")

    def read(content, sidecar=None, name="runs.csv"):
        path, beside = folder / name, folder / f"{name}.columns.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        beside.unlink(missing_ok=True)
        if sidecar:
            beside.write_text(sidecar, "utf-8")
        return read_measurements([path], phases, folder)

    return read


@pytest.fixture(scope="session")
def faults(read):
    """Return the faults of a file that must be refused."""

    def faults(*arguments, **options):
        with pytest.raises(InputError) as caught:
            read(*arguments, **options)
        return caught.value.faults

    return faults
