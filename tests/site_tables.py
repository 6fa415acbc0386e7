"""Folders of tables that define made-up solutions on the phases of hp2011."""

from functools import cache

import lithotherm

ENDS = """solution,end_member,sites,made_of,dH [kJ/mol],source
pyroxene,en,M1: Mg; M2: Mg,2 enstatite,,A
pyroxene,fs,M1: Fe; M2: Fe,2 ferrosilite,,A
pyroxene,fm,M1: Mg; M2: Fe,enstatite + ferrosilite,-6.6,B
"""
INTERACTIONS = """solution,first,second,WH [kJ/mol],source
pyroxene,en,fs,7,A
pyroxene,en,fm,4,B
pyroxene,fs,fm,4,B
"""
PYROXENE = {"end_members": ENDS, "interactions": INTERACTIONS}
printed = cache(lithotherm.load)


def write(folder, settings="extends: hp2011\n", **tables):
    """Write each table as a CSV file of its name, and set.yaml unless it is None."""
    folder.mkdir(parents=True, exist_ok=True)
    if settings is not None:
        (folder / "set.yaml").write_text(settings, "utf-8")
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return folder


def load(folder, **tables):
    return lithotherm.load(write(folder, **tables))
