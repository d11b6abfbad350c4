import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from epifootprint.reading.spelling.numerals import numeral
from epifootprint.reading.typed import read_number
from support.messages import refused


def read(text):
    return numeral(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("919", 919),
        ("0,367", 0.367),
        (".5", 0.5),
        ("1e-05", 1e-5),
        ("1,250E-03", 0.00125),
        ("46\u202f721", 46721),
        ("1 234,5", 1234.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("12,34,567", 1234567),
        ("1’234", 1234),
        ("1234,567", 1234.567),
        ("36,7 %", 0.367),
        ("12,125%", 0.12125),
        ("−0.1", -0.1),
        ("250¹", 250),
        ("250 (p)", 250),
        ('="250"', 250),
    ],
)
def test_a_number_with_one_reading(text, value):
    assert set(read(text).values.values()) == {value}


def test_a_mark_before_three_digits_has_two_readings():
    assert read("1,104").values == {".": 1104, ",": 1.104}
    assert read("1.104").values == {".": 1.104, ",": 1104}


@pytest.mark.parametrize(
    "text", ["nan", "inf", "1_000", "1 23", "1,23,4", "1.2.3", "-", ".", "%", "1-4", "12 k", "0x10"]
)
def test_what_is_not_a_number(text):
    assert read(text) is None


def test_a_typed_number_is_text_with_no_more_digits_than_python_reads():
    assert read_number("9" * 200, whole=True) == 10**200 - 1
    with refused("too_large", "'999"):
        read_number("9" * 5000, whole=True)
    with refused("invalid", "text", None):
        read_number(None)


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(allow_nan=False, allow_infinity=False))
def test_a_float_reads_back_exactly(value):
    assert read(repr(value)).value(".") == value
    assert read(repr(value).replace(".", ",")).value(",") == value
