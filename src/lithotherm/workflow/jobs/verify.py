"""Check that a rebuild gives the released dataset."""

from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

from lithotherm.dataset import Dataset, store

# Of a fitted value, in units of its error; of a covariance, in units of the two errors' product.
# Rounding on another processor moves the optimum by far less, and no user would see this much.
TOLERANCE = 0.02
ROUNDING = 1e-9  # relative, of a value that is not fitted
_SHOWN = 20


def differences(built: Dataset, released: Dataset) -> Iterator[str]:
    """Yield each way in which two datasets differ beyond the tolerance."""
    new, old = built.parameters, released.parameters
    for label in new.index.symmetric_difference(old.index):
        yield f"{' '.join(label)} is {'new' if label in new.index else 'gone'}"
    fitted = [label for label in released.uncertainty.labels if label in built.covariance.index]
    before, after = (d.covariance.loc[fitted, fitted].to_numpy() for d in (released, built))
    sigma = np.sqrt(np.diag(before))
    errors = dict(zip(fitted, sigma, strict=True))
    both = old.join(new, how="inner", rsuffix="_new")
    for row in both.itertuples():
        name, error = " ".join(row.Index), errors.get(row.Index, 0.0)
        allowed = max(TOLERANCE * error, ROUNDING * abs(row.value))
        if row.status != row.status_new:
            yield f"{name} was {row.status}, and is {row.status_new}"
        elif not np.isclose(row.value_new, row.value, rtol=0, atol=allowed, equal_nan=True):
            shift = f" ({(row.value_new - row.value) / error:+.2f} errors)" if error else ""
            yield f"{name} moved from {row.value:.9g} to {row.value_new:.9g}{shift}"
    changed = ~(np.abs(after - before) <= TOLERANCE * np.outer(sigma, sigma))
    for position in np.flatnonzero(changed.any(axis=1)):
        yield f"{' '.join(fitted[position])} has another error or covariance"


@click.command()
@click.option("--dataset", type=Path, required=True)
@click.option("--published", type=Path, required=True)
def command(dataset: Path, published: Path) -> None:
    """Fail if a dataset differs from the released one."""
    found = list(differences(store.load(dataset), store.load(published)))
    if found:
        print(*found, sep="\n")
        raise click.ClickException(
            f"{dataset} differs from {published} in {len(found)} ways:\n  "
            + "\n  ".join(found[:_SHOWN])
            + "\nIf that is intended, release it with `make publish`."
        )
    print(f"{dataset} agrees with {published} within {TOLERANCE} of each error.")
