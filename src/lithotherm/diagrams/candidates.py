"""The phases that compete in a diagram."""

from collections.abc import Callable, Sequence

from lithotherm.core.errors import InputError
from lithotherm.dataset import Dataset
from lithotherm.phases import Phase


def omitted(dataset: Dataset) -> dict[str, str]:
    """Return the phases that a fit left out, or that were switched off, with the reasons."""
    table = dataset.tables.get("omitted")
    return {} if table is None else dict(zip(table["phase"], table["reason"], strict=True))


def competing(
    dataset: Dataset, listed: Sequence[str] | None, belongs: Callable[[Phase], bool]
) -> tuple[list[str], str]:
    """Return the pure phases that belong to a system, and a sentence on any that are left out.

    A list is taken as it is. Otherwise undetermined phases are left out: nothing places them.
    """
    pure = dataset.phase_set.pure
    if listed is not None:
        gone = [name for name in listed if name in omitted(dataset)]
        names = list(dict.fromkeys(dataset.phase_set[n].name for n in listed if n not in gone))
        if strangers := [name for name in names if name not in pure or not belongs(pure[name])]:
            raise InputError(f"{', '.join(strangers)}: not a pure phase of this chemical system.")
        note = f"Only these phases compete: {', '.join(names)}."
        note += f" Left out of the fit: {', '.join(gone)}." if gone else ""
    else:
        determined = dataset.determined_phases().pure
        members = [name for name, phase in pure.items() if belongs(phase)]
        names = [name for name in members if name in determined]
        left_out = [name for name in members if name not in determined]
        note = f"Left out as undetermined: {', '.join(left_out)}." if left_out else ""
    if not names:
        raise InputError(f'"{dataset.name}" has no determined phase in this chemical system.')
    return names, note
