import datetime
import re
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from epifootprint.reading.size_table import read_size_table
from epifootprint.sizes import Sizes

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
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "old .xls"),
        (b"%PDF-1.7", "PDF"),
        (b"<!DOCTYPE html><p>Not found", "web page"),
        (b"PK\x03\x04 and no more", "damaged"),
        ("размер;число\n1;3".encode("cp1251"), "encoding"),
        ("taille;ménages\n1;3\n".encode() + b"2 \xe0 3;1", "line 3"),
        (b"1,1\n" * 30_000, "more than 50,000 cells"),
        (b"x" * 5_000_001, "larger than 5 MB"),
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


@pytest.mark.parametrize(
    ("name", "size", "message"),
    [
        ("xl/workbook.xml", 21_000_000, "unpacks to more than 20 MB"),
        ("xl/workbook.xml", 10, "damaged"),
        ("content.xml", 10, "not an xlsx workbook"),
    ],
)
def test_an_archive_that_is_no_workbook_is_refused(tmp_path, name, size, message):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, bytes(size))
    assert message in refusal(tmp_path / "a.xlsx")


def test_a_sheet_of_far_flung_cells_is_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 200):
        book.active.cell(row, 16_000, 1)
    book.save(tmp_path / "wide.xlsx")
    assert "cells" in refusal(tmp_path / "wide.xlsx")


def test_the_sheet_with_the_table_is_found(workbook):
    path = workbook(About=[("Census",), ("Year", 2018)], Data=ROWS)
    assert read_size_table(path).sizes == Sizes({1: 3, 2: 1})


def test_two_sheets_with_tables_are_refused(workbook):
    assert "'Homes' and 'Work'" in refusal(workbook(Homes=ROWS, Work=ROWS))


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
        "print(*{'openpyxl', 'pandas', 'scipy', 'numba'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, saved("1,3\n2,1")]).strip() == b""
