"""From the bytes of a text file to its text."""

import codecs
import re
import unicodedata
from contextlib import suppress
from itertools import islice

from ...core.refusals import Question, Refusal
from ..phrases import quoted
from ..questions import choice
from ..spelling import vocabulary

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
# What Excel writes in Western Europe as "CSV", "CSV (Macintosh)" and "CSV (MS-DOS)".
_CODE_PAGES = ("cp1252", "mac_roman", "cp850")
_OTHER_PAGES = ("cp932", "gb18030", "cp949", "big5", "cp1251", "cp1250", "cp1253", "cp1254")
_USUAL = re.compile(
    r"[àâäçéèêëîïôöùûüáíóúñãõåøæœß]|(?<![a-z])[ÉÀÄÖÜÎÅ](?![0-9])|(?<=[a-zA-Z])’"
    r"|(?<=[0-9 ])[–—](?=[0-9 ])|\xa0(?=[0-9%:])|(?<=[0-9])\xa0|[«»“”€°≤≥]"
)
# A letter between two digits is a dash or a no-break space in the wrong code page.
_UNUSUAL = re.compile(r"(?<=[0-9])[^\W\x00-\x7f](?=[0-9])")
# Cyrillic, Greek or Japanese in a Western code page, or Polish letters turned into signs.
_GARBLED = re.compile(r"[^\x00-\x7f\s]{4}|[a-zA-Z][³¹¿¾£¥][a-z]")
# An accented letter, a no-break space or a dash in UTF-8.
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]|\xc2\xa0|\xe2\x80[\x80-\xbf]")
# DOS ends a file with Ctrl-Z, and some exports pad it with zeros.
_PADDING = "\x1a\x00"
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\xad]")
_REMEDY = "Save the table as CSV in UTF-8, or as .xlsx."


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text of a file, with \\n for newlines.

    Without `encoding`, the file is in UTF-8, UTF-16, UTF-32 or a Western code page.
    """
    encoding = _marked_encoding(data) or encoding
    name = encoding or "utf-8"
    try:
        b"a".decode(name, "ignore")  # codecs such as idna, which are not for files, fail here
    except (LookupError, TypeError, ValueError):
        raise Refusal(
            f"encoding must be the name of one, such as 'cp932' or 'cp1251', not {encoding!r}",
            kind="invalid",
        ) from None
    try:
        text = data.decode(name)
    except UnicodeError as error:
        start = getattr(error, "start", 0)
        if not encoding:
            _refuse_binary(data.decode("latin-1").rstrip(_PADDING))
            _refuse_other_page(data, sure=True)
        if encoding or _is_mostly_utf8(data):
            line = data[:start].decode(name, "ignore").count("\n") + 1
            cause = f"the file is read as {name}, but line {line} is not in that encoding"
            raise Refusal(cause, _REMEDY, kind="unreadable") from None
        text = _decode_code_page(data)
    text = text.rstrip(_PADDING)
    _refuse_binary(text)
    # UTF-8 that was opened as Windows-1252 and saved again, as in "MÃ©nages".
    with suppress(UnicodeError):
        text = text.lstrip("\ufeff").encode("cp1252").decode("utf-8")
    return re.sub("\r{1,2}\n|\r", "\n", tidy(text))


def tidy(text: str) -> str:
    """`text` with composed accents, plain spaces and no invisible marks."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", re.sub("[\xa0\u202f]", " ", text)))


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16: every other byte of ASCII text is zero.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    # East Asian code pages hold a UTF-8 letter here and there by chance.
    return 3 * len(_UTF8_LETTER.findall(data)) >= data.decode("utf-8", "replace").count("\ufffd")


def _refuse_binary(text: str) -> None:
    if _CONTROL.search(text):
        raise Refusal("the file is neither text nor a workbook", _REMEDY, kind="unreadable")


def _decode_code_page(data: bytes) -> str:
    sample = _foreign_lines(data)
    page = max(_CODE_PAGES, key=lambda page: _plausibility(sample.decode(page, "replace")))
    text = data.decode(page, "replace")
    if "\ufffd" in text or _GARBLED.search(sample.decode("cp1252", "replace")):
        _refuse_other_page(data, sure=False)
    return text


def _foreign_lines(data: bytes) -> bytes:
    """The first lines that are not plain ASCII."""
    lines = (line for line in data.splitlines() if not line.isascii())
    return b"\n".join(islice(lines, 200))


def _refuse_other_page(data: bytes, sure: bool) -> None:
    """Show the text in other code pages. If `sure`, only when one of them gives known words."""
    sample, readings = _foreign_lines(data), {}
    for page in _OTHER_PAGES:
        with suppress(UnicodeError):
            readings[page] = sample.decode(page)

    lines = (line for text in readings.values() for line in text.splitlines())
    words = (word for line in lines for word in vocabulary.SUBJECT.findall(vocabulary.folded(line)))
    if sure and sum(len(word) for word in words if not word.isascii()) < 2:
        return
    starts = {page: quoted(text.strip(), 25) for page, text in readings.items()}
    question = Question("encoding", starts or dict.fromkeys(_OTHER_PAGES, ""))
    raise choice("the file's encoding is neither Unicode nor Western European", question)


def _plausibility(text: str) -> int:
    return len(_USUAL.findall(text)) - len(_UNUSUAL.findall(text)) - text.count("\ufffd")
