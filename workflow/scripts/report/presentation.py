"""Tables as text: the cells that LaTeX and the report show, and their escaping."""

import re
from pathlib import Path

import pandas as pd

from store.files import from_text

_HEADERS = {
    "lambda_h": "λ_H",
    "lambda_w": "λ_W",
    "beta_g": "β_G",
    "gamma": "γ",
    "growth_rate": "r",
    "r_i": "R_I",
    "p_g": "p_G",
    "p_h": "p_H",
    "p_w": "p_W",
    "max_size": "Largest size",
}
_FORMATS = dict.fromkeys(("growth_rate", "r_i", "p_g", "p_h", "p_w"), ".4f")
_FORMATS |= dict.fromkeys(
    ("lowest_mean", "highest_mean", "lowest_variance", "highest_variance"), ".1f"
)
# What users write. It is shown as it is, whatever it looks like.
USERS_COLUMNS = ("scenario", "description")
# A symbol such as R_I or λ_W, in our own text.
SUBSCRIPT = re.compile(r"\b([Rpiλβ]|I)_([GHWI0])\b")

_LATEX = {char: f"\\{char}" for char in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "[": "{[}",  # after \\ it would start an optional argument, as would *
    "*": "{*}",
    "−": "$-$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
}
_GREEK = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi"
_LATEX |= {chr(ord("α") + n): f"$\\{name}$" for n, name in enumerate(_GREEK.split())}


def shown_cells(path: Path) -> pd.DataFrame:
    """A table's CSV file as text, with each published value in brackets after the computed one."""
    raw = pd.read_csv(path, dtype=str, keep_default_na=False).map(from_text)
    shown = {}
    for column in raw.columns[~raw.columns.str.startswith("published_")]:
        cells = _formatted(raw[column], column)
        if f"published_{column}" in raw:
            printed = _formatted(raw[f"published_{column}"], column)
            cells = cells.where(printed == "", cells + " (" + printed + ")")
        shown[column] = cells
    return pd.DataFrame(shown)


def _formatted(cells: pd.Series, column: str) -> pd.Series:
    if column not in _FORMATS:
        return cells
    return cells.map(lambda cell: cell and format(float(cell), _FORMATS[column]).replace("-", "−"))


def header_of(column: str) -> str:
    return _HEADERS.get(column, column.replace("_", " ").capitalize())


def latex_table(cells: pd.DataFrame, note: str = "") -> str:
    """A `tabular`, which needs the packages booktabs and fontenc (T1)."""
    wide = [cells[column].str.len().max() > 30 for column in cells]
    paragraph = f"p{{{0.7 / max(sum(wide), 1):.2f}\\linewidth}}"
    rows = [
        [_latex(cell, ours=column not in USERS_COLUMNS) for column, cell in row.items()]
        for _, row in cells.iterrows()
    ]
    lines = [
        *([f"% {note}"] if note else []),
        f"\\begin{{tabular}}{{{''.join(paragraph if each else 'l' for each in wide)}}}",
        r"\toprule",
        " & ".join(_latex(header_of(column), ours=True) for column in cells) + r" \\",
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _latex(text: str, *, ours: bool) -> str:
    escaped = "".join(_LATEX.get(char, char) for char in text)
    if ours:
        escaped = re.sub(r"(\b[RpiI]|\$\\[a-z]+\$)\\_([GHWI0])\b", _math_subscript, escaped)
    return escaped


def _math_subscript(match: re.Match[str]) -> str:
    return f"${match[1].strip('$')}_{match[2]}$"
