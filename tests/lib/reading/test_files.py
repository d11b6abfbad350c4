import datetime
import errno
import gzip
import os
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from epifootprint.core.sizes import Sizes
from epifootprint.reading.config_file import read_config
from epifootprint.reading.formats import files
from epifootprint.reading.formats import workbook as workbooks
from epifootprint.reading.model_file import read_model
from epifootprint.reading.size_table import read_size_table
from support.messages import kinds, refused

FRENCH = "Taille;Salariés\r\n1 à 4;1\xa0200\r\n5 à 9;300\r\n"
ROWS = [("size", "count"), (1, 3), (2, 1)]


def check_refused(path, kind, *named, options=None):
    with refused(kind, path, *named, options=options) as raised:
        read_size_table(path)
    return raised.value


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
    ("content", "kind", "named"),
    [
        (b"", "too_little", []),
        (b"\n;;\n", "too_little", []),
        (bytes(range(256)), "unreadable", ["UTF-8"]),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged", []),
        (b"%PDF-1.7", "unreadable", ["PDF"]),
        (b"<!DOCTYPE html><p>Not found", "unreadable", ["XML"]),
        (b"PK\x03\x04 and no more", "damaged", []),
        ("размер;число\n1;3".encode("cp1251"), "ambiguous", ["encoding", "cp1251", "размер"]),
        ("taille;ménages\n1;3\n".encode() + b"2 \xe0 3;1", "unreadable", ["line 3"]),
        (b'{"1": 0.3, "2": 0.7}', "unreadable", ["JSON"]),
        (b"[0.3, 0.7]", "unreadable", ["JSON"]),
        (gzip.compress(b"1,3\n2,1")[:-9], "damaged", []),
        (b"x\n" * 9000 + b"," * 9000 + b"1", "too_large", ["9,001"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_table_is_refused(saved, content, kind, named):
    check_refused(saved(content), kind, *named)


def test_a_path_that_is_no_file_is_refused(tmp_path):
    absent = check_refused(tmp_path / "missing.csv", "unreadable")
    too_long = check_refused(tmp_path / ("x" * 300), "unreadable", os.strerror(errno.ENAMETOOLONG))
    folder = check_refused(tmp_path, "unreadable", "CSV")
    assert len({absent.remedy, too_long.remedy, folder.remedy}) == 3


@pytest.mark.parametrize("read", [read_size_table, read_config, read_model])
@pytest.mark.parametrize("path", [3, "", "a\0b", "~a\0/b", "a\ud800"], ids=ascii)
def test_what_cannot_be_a_path_is_refused(read, path):
    with refused("invalid", "path", repr(path)):
        read(path)


@pytest.mark.parametrize("encoding", ["cp0", "hex", "idna", "a\0", "\ud800", 3], ids=ascii)
def test_what_is_no_encoding_of_files_is_refused(saved, encoding):
    with refused("invalid", "encoding", repr(encoding)):
        read_size_table(saved(FRENCH), encoding=encoding)


def zipped(path, **parts):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_what_is_too_large_is_refused_before_it_is_read(saved, tmp_path, monkeypatch):
    with saved(b"").open("wb") as file:
        file.truncate(50_000_001)
    check_refused(tmp_path / "table.csv", "too_large", "50 MB")
    monkeypatch.setattr(files, "MAX_BYTES", 10**6)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED_BYTES", 10**6)
    large = bytes(10**6 + 1)
    check_refused(saved(gzip.compress(large)), "too_large", " 1 MB")
    for name in ("a.csv", "xl/workbook.xml"):
        check_refused(zipped(tmp_path / "a.zip", **{name: large}), "too_large", " 1 MB")


def test_a_download_of_many_cells_is_read(saved):
    rows = "".join(f"area {n},{size},{n + size}\n" for n in range(20_000) for size in (1, 2, 3))
    table = read_size_table(saved("area,size,households\n" + rows), where={"area": "area 0"})
    assert table.sizes == Sizes({1: 1, 2: 2, 3: 3})


def test_compressed_files_are_read(saved, tmp_path):
    text, expected = "size,n\n1,3\n2,1\n", Sizes({1: 3, 2: 1})
    assert read_size_table(saved(gzip.compress(text.encode()))).sizes == expected
    parts = {"data.csv": text, "metadata.csv": "Title,Households\n", "notes.pdf": "%PDF"}
    assert read_size_table(zipped(tmp_path / "a.zip", **parts)).sizes == expected
    check_refused(zipped(tmp_path / "a.zip", notes="none"), "unsuitable", "CSV", options=[])


def test_an_archive_with_a_damaged_name_or_offset_is_refused(saved, tmp_path):
    data = zipped(tmp_path / "a.zip", **{"é.csv": "size,n\n1,3\n2,1\n"}).read_bytes()
    check_refused(saved(data.replace("é.csv".encode(), b"\xff\xff.csv")), "damaged")
    check_refused(saved(data[:-6] + b"\xff" + data[-5:]), "damaged")


def test_a_cell_in_the_far_corner_is_refused(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1000000"] = 1
    book.save(tmp_path / "wide.xlsx")
    check_refused(tmp_path / "wide.xlsx", "too_large", "1,000,000")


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
    assert kinds(table.warnings) == ["assumed", "assumed"]
    assert [re.findall(r"\b[A-Z\d]+\b", each) for each in table.warnings] == [["3"], ["B"]]


def test_the_sheet_with_the_table_is_found(workbook):
    path = workbook(About=[("Census",), ("Year", 2018)], Data=ROWS)
    assert read_size_table(path).sizes == Sizes({1: 3, 2: 1})


def test_one_of_many_sheets_is_chosen(workbook):
    path = workbook(**{f"T{n}": [*ROWS, (3, n)] for n in range(1, 16)})
    check_refused(path, "ambiguous", "'T14'", "'T15'", options=["sheet"])
    for sheet in ("T12", "t12", 12):
        assert read_size_table(path, sheet=sheet).sizes == Sizes({1: 3, 2: 1, 3: 12})
    with refused("unknown", "'T16'", "'T1', 'T2'", options=["sheet"]):
        read_size_table(path, sheet="T16")


def test_a_stored_number_is_never_ambiguous(workbook):
    table = read_size_table(workbook(Data=[(1, 1.104), (2, 919)]))
    assert [size_class.weight for size_class in table.classes] == [1.104, 919]


def test_stored_and_typed_percentages_agree(workbook):
    path = workbook(formats={"B1": "0.0%"}, Data=[(1, 0.75), (2, "25%")])
    assert read_size_table(path).sizes == Sizes({1: 3, 2: 1})


@pytest.mark.parametrize(
    ("row", "kind", "cell"),
    [
        ((datetime.date(2024, 5, 9), 7), "damaged", "cell A4 ('2024-05-09')"),
        ((3, "=B2+B3"), "invalid", "cell B4 ('=B2+B3')"),
        ((3, True), "invalid", "cell B4 ('True')"),
    ],
)
def test_a_bad_cell_of_a_workbook_is_named_with_its_sheet(workbook, row, kind, cell):
    check_refused(workbook(Data=[*ROWS, row]), kind, cell, "sheet 'Data'")


def test_reading_text_imports_nothing_slow(saved):
    code = (
        "import sys, epifootprint.reading.scenario_table, epifootprint as ef;"
        "ef.read_sizes(sys.argv[1]);"
        "print(*{'python_calamine', 'pandas', 'scipy', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, saved("1,3\n2,1")]).strip() == b""
