import datetime
import gzip
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from epifootprint.core.sizes import Sizes
from epifootprint.reading.formats import files
from epifootprint.reading.formats import workbook as workbooks
from epifootprint.reading.size_table import read_size_table

FRENCH = "Taille;Salariés\r\n1 à 4;1\xa0200\r\n5 à 9;300\r\n"
ROWS = [("size", "count"), (1, 3), (2, 1)]


def refusal(path):
    with pytest.raises(ValueError, match=re.escape(str(path))) as raised:
        read_size_table(path)
    return str(raised.value)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_the_encoding_does_not_matter(saved, encoding):
    expected = read_size_table(saved(FRENCH))
    assert read_size_table(saved(FRENCH, encoding)) == expected
    assert expected.column == "Salariés"


def test_text_that_was_encoded_twice_is_repaired(saved):
    assert read_size_table(saved(FRENCH.encode().decode("cp1252"))).column == "Salariés"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n;;\n", "is empty"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><p>Not found", "web page"),
        (b"PK\x03\x04 and no more", "damaged"),
        ("размер;число\n1;3".encode("cp1251"), "encoding"),
        ("taille;ménages\n1;3\n".encode() + b"2 \xe0 3;1", "line 3"),
        (b'{"1": 0.3, "2": 0.7}', "JSON, which is not supported"),
        (b"[0.3, 0.7]", "JSON"),
        (gzip.compress(b"1,3\n2,1")[:-9], "cut short"),
        (b"x\n" * 9000 + b"," * 9000 + b"1", "spread over 9,001 rows"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_table_is_refused(saved, content, message):
    assert message in refusal(saved(content))


def test_a_path_that_is_no_file_is_refused(tmp_path):
    assert "no such file" in refusal(tmp_path / "missing.csv")
    assert "a folder" in refusal(tmp_path)
    with pytest.raises(ValueError, match=r"path must be .* not 3"):
        read_size_table(3)


def zipped(path, **parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_what_is_too_large_is_refused_before_it_is_read(saved, tmp_path, monkeypatch):
    with saved(b"").open("wb") as file:
        file.truncate(50_000_001)
    assert "larger than 50 MB" in refusal(tmp_path / "table.csv")
    monkeypatch.setattr(files, "MAX_BYTES", 10**6)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 10**6)
    large = bytes(10**6 + 1)
    assert "unpacks to more" in refusal(saved(gzip.compress(large)))
    for name in ("a.csv", "xl/workbook.xml"):
        assert "unpacks to more" in refusal(zipped(tmp_path / "a.zip", **{name: large}))


def test_a_download_of_many_cells_is_read(saved):
    rows = "".join(f"area {n},{size},{n + size}\n" for n in range(20_000) for size in (1, 2, 3))
    table = read_size_table(saved("area,size,households\n" + rows), where={"area": "area 0"})
    assert table.sizes == Sizes({1: 1, 2: 2, 3: 3})


def test_compressed_files_are_read(saved, tmp_path):
    text, expected = "size,n\n1,3\n2,1\n", Sizes({1: 3, 2: 1})
    assert read_size_table(saved(gzip.compress(text.encode()))).sizes == expected
    parts = {"data.csv": text, "metadata.csv": "Title,Households\n", "notes.pdf": "%PDF"}
    assert read_size_table(zipped(tmp_path / "a.zip", **parts)).sizes == expected
    assert "no CSV file" in refusal(zipped(tmp_path / "a.zip", notes="none"))


def test_a_cell_in_the_far_corner_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "wide.xlsx")
    assert "spread over 1,000,000 rows" in refusal(tmp_path / "wide.xlsx")


def xlsx_with_hidden_row(folder):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Data")
    for row in [("size", "households"), (1, 30), (2, 15), (3, 5)]:
        sheet.append(row)
    sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True
    book.save(folder / "a.xlsx")
    return folder / "a.xlsx"


def ods_with_hidden_row(folder):
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    hidden = ' table:visibility="collapse"'
    rows = [
        ("", text, "size", "households"),
        ("", number, 1, 30),
        (hidden, number, 2, 15),
        ("", number, 3, 5),
    ]
    body = "".join(
        f"<table:table-row{shown}>{cell.format(a)}{cell.format(b)}</table:table-row>"
        for shown, cell, a, b in rows
    )
    content = (
        '<office:document-content><office:body><office:spreadsheet><table:table table:name="Data">'
        f"<table:table-column/><table:table-column{hidden}/>{body}</table:table>"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    parts = {"content.xml": content, "META-INF/manifest.xml": "<manifest:manifest/>"}
    return zipped(
        folder / "a.ods", mimetype="application/vnd.oasis.opendocument.spreadsheet", **parts
    )


def xls_with_hidden_row(_):
    return Path(__file__).parents[2] / "data/size_tables/hidden_row.xls"


@pytest.mark.parametrize("make", [xlsx_with_hidden_row, ods_with_hidden_row, xls_with_hidden_row])
def test_each_format_of_workbook_is_read_and_what_it_hides_is_told(tmp_path, make):
    table = read_size_table(make(tmp_path))
    assert table.sizes == Sizes({1: 30, 2: 15, 3: 5})
    assert table.warnings == (
        "hidden rows count like the others: 3.",
        "hidden columns count like the others: B.",
    )


def test_the_sheet_with_the_table_is_found(workbook):
    path = workbook(About=[("Census",), ("Year", 2018)], Data=ROWS)
    assert read_size_table(path).sizes == Sizes({1: 3, 2: 1})


def test_one_of_many_sheets_is_chosen(workbook):
    path = workbook(**{f"T{n}": [*ROWS, (3, n)] for n in range(1, 16)})
    assert "'T14' and 'T15' each hold a table" in refusal(path)
    for sheet in ("T12", "t12", 12):
        assert read_size_table(path, sheet=sheet).sizes == Sizes({1: 3, 2: 1, 3: 12})
    with pytest.raises(ValueError, match=r"no sheet 'T16'.* one of 'T1', 'T2'"):
        read_size_table(path, sheet="T16")


def test_a_stored_number_is_never_ambiguous(workbook):
    table = read_size_table(workbook(Data=[(1, 1.104), (2, 919)]))
    assert [size_class.weight for size_class in table.classes] == [1.104, 919]


def test_stored_and_typed_percentages_agree(workbook):
    path = workbook(formats={"B1": "0.0%"}, Data=[(1, 0.75), (2, "25%")])
    assert read_size_table(path).sizes == Sizes({1: 3, 2: 1})


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ((datetime.date(2024, 5, 9), 7), "cell A4 ('2024-05-09') is a date"),
        ((3, "=B2+B3"), "cell B4 ('=B2+B3')"),
        ((3, True), "cell B4 ('True')"),
    ],
)
def test_a_bad_cell_of_a_workbook_is_named_with_its_sheet(workbook, row, message):
    found = refusal(workbook(Data=[*ROWS, row]))
    assert message in found
    assert "sheet 'Data'" in found


def test_reading_text_imports_nothing_slow(saved):
    code = (
        "import sys, epifootprint.reading.scenario_table, epifootprint as ef;"
        "ef.read_sizes(sys.argv[1]);"
        "print(*{'python_calamine', 'pandas', 'scipy', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, saved("1,3\n2,1")]).strip() == b""
