"""Our reader of Perple_X's files. It follows that program's rlib.f, and its limits on length."""

import re
from fractions import Fraction

import numpy as np
from exports.readers.equations import T0, compression, disorder, heating, tait
from scipy.special import xlogy

from lithotherm.core import constants

R = 8.3144126


def _cards(path):
    text = path.read_text("ascii")
    assert "\t" not in text and max(map(len, text.splitlines())) <= 240
    return [card for line in text.splitlines() if (card := line.partition("|")[0].rstrip())]


def _number(text):
    return float(Fraction(text)) if "/" in text else float(text.lower().replace("d", "e"))


class Reader:
    def __init__(self, data, solutions):
        cards = _cards(data)
        components = cards[cards.index("begin_components") + 1 : cards.index("end_components")]
        self.components = [card.split()[0] for card in components]
        self.entries, self.compositions, self.models = {}, {}, {}
        rest = iter(cards[cards.index("end") + 1 :])
        for card in rest:
            name, equation = re.fullmatch(r"(\S{1,8}) +EoS = (\d+)", card).groups()
            assert name not in self.entries
            parts = re.findall(r"(\w+)\(([^)]*)\)", next(rest))
            self.compositions[name] = {component: _number(n) for component, n in parts}
            assert self.compositions[name].keys() <= set(self.components)
            pairs = re.findall(r"(\w+) *= *(\S+)", " ".join(iter(rest.__next__, "end")))
            self.entries[name] = {"EoS": int(equation)} | {k: _number(v) for k, v in pairs}
        version, *cards = [card.strip() for card in _cards(solutions) if card[:10].strip()]
        assert version.startswith("690")
        rest = iter(cards)
        for card in rest:
            assert card == "begin_model"
            self._read_model(rest)

    def _read_model(self, cards):
        name, abbreviation, full_name, *layout = (next(cards) for _ in range(6))
        assert len(name) <= 10 and name not in self.models and layout == ["688", "1", "1"]
        assert abbreviation.startswith("abbreviation ") and full_name.startswith("full_name ")
        members = [next(cards) for _ in range(int(next(cards)))]
        assert all(len(next(cards).split()) == 4 for _ in members[1:])
        terms, card = [], next(cards)
        if card == "begin_excess_function":
            for term in iter(cards.__next__, "end_excess_function"):
                names, values = re.fullmatch(r"[Ww]\((.*)\)(.*)", term).groups()
                multiples = [0.0] * 3
                for at, (value, tag) in enumerate(re.findall(r"(\S+)(?: \* ([TP])\w*)?", values)):
                    multiples[{"T": 1, "P": 2}.get(tag, at)] = _number(value)
                terms.append(([members.index(n) for n in names.split()], multiples))
            assert len(terms) <= 60 and max(len(factors) for factors, _ in terms) <= 8
            card = next(cards)
        species = []  # each one's multiplicity, and its fraction in each end-member
        for _ in range(int(card)):
            _, (count, multiplicity, _) = next(cards), next(cards).split()
            for _ in range(int(count)):
                expression = re.sub(r"([+-]) ", r"\1", next(cards).partition("=")[2])
                fractions = np.zeros(len(members))
                for value, member in re.findall(r"([-+\d./]+) *([A-Za-z]\w*)?", expression):
                    fractions[members.index(member) if member else ...] += _number(value)
                species.append((float(multiplicity), fractions))
        assert next(cards) and next(cards) == "end_of_model"
        self.models[name] = (members, terms, species)

    def gibbs(self, name, P, T):
        e, P = self.entries[name], P / 1e5
        G = e.get("G0", e.get("GH")) - e["S0"] * (T - T0)
        G += heating(T, *(e.get(f"c{n}", 0) for n in (1, 2, 3, 5)))
        if e["EoS"] in (101, 102):
            # Its routine takes R as 8.314, which acts as a slightly higher pressure.
            model, ours = ("pitzer_sterner_h2o", "pitzer_sterner_co2")[e["EoS"] - 101], constants.R
            log_fugacity = compression(model, P * ours / 8.314, T) / (ours * T)
            return G + R * T * (log_fugacity - np.log(ours / 8.314))
        if e["EoS"] > 100:
            assert P == 1
            return G
        assert e["EoS"] == 8
        work = e["V0"] * tait(P, T, e.get("b1", 0), e["b6"], e["b8"], e["b7"], e["b5"])[0]
        t1, t2, t3, t4, t5, t6 = (e.get(f"t{n}", 0) for n in range(1, 7))
        if e.get("type") == 4:
            critical = t1 + t3 / t2 * (P - 1)
            q, q0 = np.sqrt(max(critical - T, 0) / t1), np.sqrt(1 - T0 / t1)
            G += t2 * (t1 * (q0 - q0**3 / 3 + q**3 / 3) + T * (q - q0) - critical * q)
            work *= 1 + t3 * q0 / e["V0"]
        if e.get("type") == 5:
            G += disorder(T, t1 + t2 * (P - 1), t3 + t4 * P, t5, t6, R)
        return G + work

    def mixing(self, name, members, P, T, x):
        own, terms, species = self.models[name]
        assert own == members
        excess = sum(np.dot(w, [1, T, P / 1e5]) * x[factors].prod() for factors, w in terms)
        return excess + R * T * sum(m * (xlogy(z @ x, z @ x) - xlogy(z, z) @ x) for m, z in species)
