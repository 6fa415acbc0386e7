"""Other programs, each behind the same two methods. Everything is in SI, with G = H - TS."""

import importlib.util
import re
import subprocess
from pathlib import Path

import numpy as np

from lithotherm.core import elements, formula
from lithotherm.core.constants import BAR, CALORIE, ZERO_CELSIUS


class BurnMan:
    def __init__(self, folder):
        spec = importlib.util.spec_from_file_location("exported", folder / "lithotherm_minerals.py")
        self.module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(self.module)

    def gibbs(self, name, P, T):
        mineral = getattr(self.module, name)()
        mineral.set_state(P, T)
        return mineral.molar_gibbs

    def mixing(self, name, members, P, T, x):
        solution = getattr(self.module, name)(x)
        assert [type(member).__name__ for member, _ in solution.endmembers] == members
        solution.set_state(P, T)
        return solution.excess_gibbs


class PyCalphad:
    def __init__(self, folder):
        from pycalphad import Database

        self.database = Database(str(folder / "lithotherm.tdb"))
        self._functions = {}

    def _formula_gibbs(self, phase, P, T, fractions):
        """Return G of one formula unit of pycalphad's model of a phase."""
        from pycalphad import Model, variables
        from symengine import Lambdify

        if phase not in self._functions:
            model = Model(self.database, sorted(self.database.elements), phase)
            arguments = [variables.P, variables.T, *model.site_fractions]
            function = Lambdify(arguments, [model.G], backend="lambda", cse=True)
            self._functions[phase] = function, [y.species.name for y in model.site_fractions]
        function, species = self._functions[phase]
        return float(
            function([P, T, *(fractions.get(s, 0) if fractions else 1 for s in species)])[0]
        )

    def gibbs(self, name, P, T):
        if name in self.database.phases:
            return self._formula_gibbs(name, P, T, {})
        holders = (p for p in self.database.phases.values() if len(p.constituents[0]) > 1)
        phase = next(p for p in holders if name in {s.name for s in p.constituents[0]})
        return self._formula_gibbs(phase.name, P, T, {name: 1})

    def mixing(self, name, members, P, T, x):
        mixed = self._formula_gibbs(name, P, T, dict(zip(members, x, strict=True)))
        return mixed - x @ [self._formula_gibbs(name, P, T, {member: 1}) for member in members]


class PyGcc:
    def __init__(self, folder):
        import pygcc

        self._heatcap = pygcc.heatcap
        self.entries = pygcc.db_reader(dbaccess=str(folder / "lithotherm_supcrt.dat")).dbaccessdic

    def gibbs(self, name, P, T):
        entry = self.entries[name]
        state = {"T": np.array([T - ZERO_CELSIUS]), "P": np.array([P / BAR])}
        found = self._heatcap(**state, Species_ppt=entry, Species=name, method="SUPCRT")
        return CALORIE * found.dG[0] - elements.formation_offset(formula.parse(entry[0]))


class PyChnosz:
    def __init__(self, folder):
        import pychnosz

        self._chnosz = pychnosz
        pychnosz.reset(messages=False)
        rows = pychnosz.add_OBIGT(str(folder / "lithotherm_obigt.csv"), messages=False)
        self.entries = pychnosz.thermo().obigt.loc[rows].reset_index().set_index("name")

    def gibbs(self, name, P, T):
        entry = self.entries.loc[name]
        options = {"property": ["G"], "messages": False, "show": False, "exceed_rhomin": True}
        found = self._chnosz.subcrt(int(entry["index"]), T=T - ZERO_CELSIUS, P=P / BAR, **options)
        G = found.out["G"].to_numpy()
        return G - elements.formation_offset(formula.parse(entry["formula"]))


class Thermocalc:
    """THERMOCALC 3.50, from the package tawnycalc."""

    def __init__(self, folder):
        package = Path(importlib.util.find_spec("tawnycalc").origin).parent
        self.program, self.work = package / "bin" / "thermo_Linux", folder / "work"
        self.work.mkdir(exist_ok=True)
        self.text = (folder / "tc-ds6lt.txt").read_text("ascii")
        lines = self.text.splitlines()
        starts = range(3, 3 + 4 * int(lines[0].split()[0]), 4)
        self.entries = {lines[i].split()[0]: lines[i : i + 4] for i in starts}

    def reactions(self, dataset, names, P, T):
        """Return the output for every reaction among some phases, linearised at P and T."""
        kbar, celsius = P / 1e8, T - ZERO_CELSIUS
        pressures = f"{kbar - 5e-5:.9f} {kbar + 5e-5:.9f}"
        window = f"{pressures} {celsius - 20:.9f} {celsius + 20:.9f}"
        inputs = {
            "tc-ds6lt.txt": dataset,
            "tc-prefs.txt": "calcmode 3\ndataset 6lt\nscriptfile run\n*\n",
            "tc-ax.txt": f"header\nheader\n{' '.join(names)}\n*\n",
            "tc-run.txt": f"axfile ax\nwith {' '.join(names)}\ndiagramPT {window}\n*\n",
        }
        for name, text in inputs.items():
            (self.work / name).write_text(text, "ascii")
        # A P-T diagram; no mixed fluid; nothing in excess; T at these P; all reactions; no more.
        pure, activity = ("n\n", "1\n") if {"H2O", "CO2"} & set(names) else ("", "")
        answers = f"1\n{pure}\ny\n{pressures} 0.00005\n{activity}1\nn\n\n"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        run = subprocess.Popen(self.program, cwd=self.work, encoding="latin-1", **pipes)
        with run:
            run.stdin.write(answers)
            run.stdin.close()
            output = run.stdout.read(100_000)  # without an answer, it asks for ever
            run.kill()
        return output

    def gibbs(self, name, P, T, near):
        """THERMOCALC prints only reactions, so let the phase react to a probe of constant G.

        `near` brings that reaction into the window; the result does not depend on it. Ten formula
        units gain a digit, where the columns have room.
        """
        entry = self.entries[name]
        atoms = np.reshape(entry[0].split()[2:-1], (-1, 2)).astype(float)
        units = 10 if atoms[:, 1].sum() < 45 else 1
        composition = " ".join(f"{element:g} {units * n:g}" for element, n in atoms)
        H = round(units * near / 1000, 3)
        probe = [f"probe 1 {composition} 0", f"{H} 0 0", "0 0 0 0", "0 0 0 0 0"]
        lines = ["2", "", "5", *entry, *probe, "", "1 0 0 0", "", "probe (sigfit = 1.0)", ""]
        output = self.reactions("\n".join(lines), [name, "probe"], P, T)
        assert f"probe = {'10' * (units > 1)}{name}" in output, output[:3000]
        a, _, b, c = map(float, re.search(r"sd\(ln_K\)\s+1(.*)", output)[1].split()[:4])
        return 1000 * (a + b * T + c * P / 1e8 + H) / units


def phreeqc_log_k(path, names, celsius):
    """Return log K of phases as PHREEQC finds it, with phreeqc.dat, at 1 atm or on boiling."""
    from phreeqc import Phreeqc

    program = Phreeqc()
    program.LoadBuiltInDatabase("phreeqc.dat")
    punches = "".join(f'{n + 1} PUNCH LK_PHASE("{name}")\n' for n, name in enumerate(names))
    output = f"SELECTED_OUTPUT\n-reset false\nUSER_PUNCH\n-headings {' '.join(names)}\n{punches}"
    solutions = "".join(f"SOLUTION\ntemp {t}\nEND\n" for t in celsius)
    assert not program.RunString(path.read_text("ascii") + output + solutions), (
        program.GetErrorString()
    )
    return {name: np.array(values) for name, values in program.GetSelectedOutput().items()}
