"""Whatever the input, the parsers give a result or an InputError, and lose no row."""

import contextlib
import csv
import io
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lithotherm import InputError
from lithotherm.io.tables import numbers
from lithotherm.phases import equation
from lithotherm.phases.reading import read_phases
from lithotherm.workflow.config import load_config

HEADER = ["study", "reaction", "P_kbar", "T_C", "grew", "note"]
DAMAGE = st.sampled_from([*'",;\t\n\r #%()±=+-.e0\0é', '""', '"\n', "1e999", "\ufeff"])
TERMS = st.sampled_from(
    ["ky", "sil", "H2O", "fluid", "crn", "dsp", *"+=/.,* 012½→<>-", " + ", " = ", "e-9", "9" * 400]
)


def damaged(text, changes):
    for at, removed, inserted in changes:
        at %= len(text) + 1
        text = text[:at] + inserted + text[at + removed :]
    return text


def changes(pieces, most=4):
    return st.lists(st.tuples(st.integers(0, 999), st.integers(0, 2), pieces), max_size=most)


@settings(max_examples=60)
@given(
    notes=st.lists(st.text(st.sampled_from('ab é,;"\t|#=')), min_size=1, max_size=5),
    delimiter=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_a_well_formed_file_is_read_whole(read, notes, delimiter, encoding, quoting):
    stream = io.StringIO()
    rows = [["A", "ky = sil", n + 0.5, 700, "left", note] for n, note in enumerate(notes)]
    csv.writer(stream, delimiter=delimiter, quoting=quoting).writerows([HEADER, *rows])
    table = read(stream.getvalue().encode(encoding))
    assert table["P"].tolist() == [row[2] * 1e8 for row in rows]
    assert table["note"].tolist() == [" ".join(note.split()) for note in notes]


@settings(max_examples=250)
@given(changes(DAMAGE))
def test_a_damaged_file_keeps_all_its_rows_or_is_refused(read, edits):
    rows = [f"Lab,ky = sil,{n}.5,700,left,a note" for n in range(6)]
    try:
        table = read(damaged("\n".join([",".join(HEADER), *rows]), edits))
    except InputError as error:
        assert all(fault.file == "runs.csv" and fault.message for fault in error.faults)
    else:
        assert len(table) == len(rows)


@settings(max_examples=100)
@given(st.one_of(st.binary(max_size=60), st.text(max_size=60)), st.sampled_from(["", "study,"]))
def test_arbitrary_content_is_refused_clearly(read, content, start):
    content = content if isinstance(content, bytes) else content.encode()
    with pytest.raises(InputError, match="runs.csv has"):
        read(start.encode() + content)


@settings(max_examples=300)
@given(st.one_of(st.lists(TERMS, max_size=8).map("".join), st.text(max_size=20)))
def test_any_reaction_is_refused_or_reads_back_the_same(phases, text):
    try:
        moles = equation.parse(text, phases)
    except InputError:
        return
    assert equation.parse(equation.write(moles), phases) == pytest.approx(moles)


@settings(max_examples=150)
@given(st.floats(1e-6, 1e6), st.booleans())
def test_a_scaled_or_reversed_reaction_keeps_its_canonical_form(phases, scale, reverse):
    moles = {"diaspore": -2, "corundum": 1, "H2O": 1}
    text = equation.write({name: n * (-scale if reverse else scale) for name, n in moles.items()})
    stored = equation.write(equation.parse(text, phases))
    assert equation.canonical(stored) == "H2O + corundum = 2 diaspore"


@settings(max_examples=400)
@given(st.text("0123456789.,-−+±()eE×^² '", max_size=12), st.sampled_from(["", ".", ",", ",."]))
def test_any_cell_is_a_number_a_blank_or_is_quoted_in_the_error(cell, marks):
    try:
        value, error = numbers.parse(cell, marks)
    except ValueError as problem:
        assert f'"{cell}"' in str(problem)
    else:
        assert math.isfinite(value) or cell in numbers.BLANKS
        assert not error < 0


@settings(max_examples=150)
@given(changes(st.sampled_from([*":-[]{},&*!|>'\"\n\t #?", "<<: ", "&a ", "*a", "!!int ", "~"])))
def test_a_damaged_config_is_read_or_refused_by_file(tmp_path_factory, edits):
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    text = "errors:\n  bracket: {T_K: 5}\nfits:\n  joint:\n    phase_files: [a, b]\n    title: x"
    path.write_text(damaged(text, edits), "utf-8")
    try:
        load_config(path)
    except InputError as error:
        assert all(fault.file.endswith("damaged.yaml") for fault in error.faults)


@settings(max_examples=150)
@given(changes(DAMAGE, most=3))
def test_a_damaged_phase_file_keeps_its_phase_or_is_refused(tmp_path_factory, edits):
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    header = "phase,model,formula,H0,S0,V0 [cm3/mol],cp_a,cp_b,cp_c,cp_d,alpha0,K0 [GPa],K0_prime"
    row = "lime,holland_powell,CaO,fit,38.1,16.76,52.4,0.004,-750700,-51,3.4e-5,113,3.87"
    path.write_text(damaged(f"{header}\n{row}", edits), "utf-8")
    with contextlib.suppress(InputError):
        assert len(read_phases([path]).pure) == 1
