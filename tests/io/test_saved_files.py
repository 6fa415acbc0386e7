"""A file as people save it gives the result of a clean one, or says what is ambiguous."""

import io
import zipfile

import openpyxl
import pandas as pd
import pytest

from lithotherm.io.tables import limits
from lithotherm.measurements.ingest import read_measurements

CLEAN = """study,reaction,P_kbar,P_err_kbar,T_C,grew
Béjina 2026,kyanite = sillimanite,12.5,0.3,700,left
Béjina 2026,2 diaspore = corundum + H2O,6.5,0.1,1450,right
"""
HEADER, FIRST, SECOND = CLEAN.splitlines()
CONTINENTAL = CLEAN.replace(",", ";").replace(".", ",")
INLINE = CLEAN.replace(",P_err_kbar", "")
SAVED = {
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons and decimal commas": CONTINENTAL,
    "quoted decimal commas": CLEAN.replace("12.5", '"12,5"'),
    "a separator of thousands": CLEAN.replace("1450", '"1,450"'),
    "Excel's hint": "sep=;\n" + CONTINENTAL,
    "each line in one cell": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "carriage returns": CLEAN.replace("\n", "\r"),
    "titles": "Table 2. Runs, this study\nP in kbar; T in C\n\n" + CLEAN,
    "empty rows and columns": CLEAN.replace("\n", ",,\n,,,,,\n\n"),
    "comments": f"# by study, reaction\n{HEADER}\n# first series\n{FIRST}\n{SECOND}",
    "a repeated header": f"{HEADER}\n{FIRST}\n{HEADER}\n{SECOND}",
    "row numbers": f",{HEADER}\n0,{FIRST}\n1,{SECOND}",
    "a row of units": f"study,reaction,P,±,T,grew\n,,kbar,kbar,(°C),\n{FIRST}\n{SECOND}",
    "capitals": CLEAN.upper().replace("BÉJINA", "Béjina"),
    "stray spaces": CLEAN.replace(",", " ,\xa0"),
    "units in brackets": CLEAN.replace("P_kbar", "P [kbar]").replace("T_C", "T (°C)"),
    "words": CLEAN.replace("P_kbar,P_err_kbar,T_C", "Pressure / kb,σP,Temperature ℃"),
    "errors in brackets": INLINE.replace(",0.3", "(3)").replace(",0.1", "(1)"),
    "errors after a sign": INLINE.replace(",0.3", " ± 0.3").replace(",0.1", "+/-0.1"),
    "abbreviations": CLEAN.replace("kyanite = sillimanite", "ky = Sil").replace("right", "crn"),
    "arrows": CLEAN.replace("2 diaspore =", "2diaspore ⇌").replace(" = ", "->"),
    "subscripts": CLEAN.replace("H2O", "H₂O"),
    **{
        encoding: CLEAN.replace("T_C", "T (°C)").encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac_roman", "cp850")
    },
}


def assert_same(found, expected):
    place = ["file", "line"]
    pd.testing.assert_frame_equal(found.drop(columns=place), expected.drop(columns=place))


def workbook(sheets, change=lambda book: None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append(
                [float(c) if c[:1].isdigit() and " " not in c else c for c in line.split(",")]
            )
    change(book)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("form", SAVED)
def test_a_saved_form_reads_as_the_clean_file(read, form):
    assert_same(read(SAVED[form]), read(CLEAN))


@pytest.mark.parametrize(
    ("cell", "value", "error"),
    [
        ("−2593.8(21)", -2593.8, 2.1),
        ("-2593.8(2.1)", -2593.8, 2.1),
        ("-2 593,8 ± 2,1", -2593.8, 2.1),
        ("-2.593,8(21)", -2593.8, 2.1),
        ("–2.5938(21)×10³", -2593.8, 2.1),
    ],
)
def test_numbers_are_read_with_their_errors(read, cell, value, error):
    row = read(f"study\tphase\tΔfH (kJ mol⁻¹)\nA\tky\t{cell}").iloc[0]
    assert (row.value, row.value_err) == pytest.approx((1e3 * value, 1e3 * error))


@pytest.mark.parametrize("cell", ["1,450", "1.450"])
def test_an_ambiguous_number_is_refused_until_the_mark_is_declared(read, faults, cell):
    text = f"study;reaction;P_kbar;T_C;grew\nA;ky = sil;{cell};700;left"
    [fault] = faults(text)
    assert (fault.line, fault.column) == (2, "P_kbar")
    assert "1.450 or 1450" in fault.message
    assert read(text, f'decimal: "{cell[1]}"')["P"][0] == pytest.approx(1.45e8)


def test_points_are_not_decimal_where_another_cell_shows_them_to_group_thousands(faults):
    [fault] = faults("study\tphase\tdfH_J_per_mol\tdfH_err\nA\tky\t-2.593.800\t2.000")
    assert fault.column == "dfH_err"


@pytest.mark.parametrize("closed_in", [None, 7])
def test_an_unclosed_quote_is_named_and_never_loses_rows(faults, closed_in):
    notes = {3: '"long run', closed_in: 'capsule of 1/4"'}
    rows = [f"A,ky = sil,{n},700,left,{notes.get(n, '')}" for n in range(2, 12)]
    [fault] = faults("\n".join(["study,reaction,P_kbar,T_C,grew,note", *rows]))
    assert fault.line == 3
    assert "not closed" in fault.message


def test_a_cell_of_several_lines_keeps_the_line_numbers_true(read):
    table = read(f'{HEADER},note\n{FIRST},"long run,\nseeded"\n\n{SECOND},')
    assert table["line"].tolist() == [2, 5]
    assert table["note"][0] == "long run, seeded"


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (f"{HEADER}\n#{FIRST}\n{SECOND}", 2, "commented out"),
        (f"{FIRST}\n{HEADER}\n{SECOND}", 1, "above the header"),
        (f"{HEADER}\n{FIRST.replace('.', ',')}", 2, "8 cells"),
        (f"{FIRST}\n{SECOND}", None, "no header"),
        ("\n\n", None, "empty"),
        (b"\xd0\xcf\x11\xe0 an old workbook", None, "Save it as xlsx"),
        (b"PK\x03\x04 cut short", None, "damaged"),
    ],
)
def test_rows_that_cannot_be_read_are_not_passed_over(faults, text, line, cause):
    [fault] = faults(text)
    assert fault.line == line
    assert cause in fault.message


def test_every_sheet_of_a_workbook_is_read_or_refused(read, faults):
    sheets = {
        "low": f"{HEADER}\n{FIRST}",
        "Notes": "see book 3",
        "high": f"Title\n{HEADER}\n{SECOND}",
    }
    table = read(workbook(sheets), name="runs.xlsx")
    assert_same(table, read(CLEAN))
    assert list(zip(table.file, table.line, strict=True)) == [
        ("runs.xlsx [low]", 2),
        ("runs.xlsx [high]", 3),
    ]
    extra = workbook(sheets | {"scratch": "a,b\n1,2"})
    assert [fault.file for fault in faults(extra, name="runs.xlsx")] == ["runs.xlsx [scratch]"]
    assert len(read(extra, "ignore_sheets: [scratch]", name="runs.xlsx")) == 2


def test_a_merged_cell_holds_for_each_of_its_rows(read):
    data = workbook({"runs": CLEAN}, lambda book: book["runs"].merge_cells("A2:A3"))
    assert_same(read(data, name="runs.xlsx"), read(CLEAN))


def test_a_formula_with_no_stored_result_is_not_taken_for_a_blank(faults):
    [fault] = faults(workbook({"runs": CLEAN.replace("0.3", "=C2/50")}), name="runs.xlsx")
    assert (fault.line, fault.column) == (2, "P_err_kbar")
    assert "formula" in fault.message


def test_lock_files_and_hidden_files_are_ignored(phases, tmp_path):
    for name in ("runs.CSV", "~$runs.xlsx", ".runs.csv", "README.txt", ".old/runs.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(CLEAN, "utf-8")
    assert set(read_measurements(tmp_path, phases, tmp_path)["file"]) == {"runs.CSV"}


def test_a_sidecar_renames_ignores_and_supplies_columns(read):
    expected = read("study,phase,Z,P_GPa,V_A3,V_err_A3\nA,quartz,3,0.5,111.5,0.02")
    constants = "\nconstants: {study: A, phase: qz, Z: 3}"
    named = "rename: {Press: P_GPa, Vol: V_A3}\nignore: [a]"
    assert_same(read("# Press a Vol err\n0.5  4.89 111.5 0.02", named + constants), expected)
    numbered = "rename: {1: P_GPa, 3: V_A3, 4: V_err}\nignore: others"
    assert_same(read("0.5 4.89 111.5 0.02", numbered + constants), expected)


def test_a_sidecar_that_names_an_absent_column_is_refused_at_its_line(faults):
    [fault] = faults(CLEAN, "rename:\n  Druck: P_kbar")
    assert (fault.file, fault.line) == ("runs.csv.columns.yaml", 2)


def test_input_past_the_limits_is_refused(faults):
    bomb = io.BytesIO()
    archive = zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with archive, archive.open("xl/sharedStrings.xml", "w") as member:
        for _ in range(limits.UNPACKED_BYTES // 10**6 + 1):
            member.write(bytes(10**6))
    for content in (
        bomb.getvalue(),
        bytes(limits.FILE_BYTES + 1),
        HEADER + "\nx" * (limits.ROWS + 1),
        HEADER + ",x" * limits.COLUMNS,
        f"{HEADER}\n{'x' * limits.CELL_CHARACTERS}{FIRST}",
    ):
        [fault] = faults(content)
        assert "limit" in fault.message
