"""The words of census tables in English, French, German, Spanish and Italian.

Each pattern matches whole words of a text that went through `folded`.
"""

import re
import unicodedata

from .numerals import unadorned

_SIGNS = str.maketrans(
    {"≤": "<=", "≥": ">=", "⩽": "<=", "⩾": ">=", "’": "'", "_": " "} | dict.fromkeys("‐‑‒–—−", "-")
)
# No header or class is longer, and the cut bounds the time that any pattern takes.
_MAX_LENGTH = 200


def folded(text: str) -> str:
    """`text` in lower case, with plain signs and without accents or footnote calls."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unadorned(text[:_MAX_LENGTH]))
    letters = unicodedata.normalize("NFKD", spaced.casefold().translate(_SIGNS))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"\((?:e|s|es|n|en)\)", "", plain).strip()


def words(*patterns: str) -> re.Pattern[str]:
    """A pattern for any of the space-separated `patterns`, in which _ stands for a space."""
    choices = sorted(" ".join(patterns).split(), key=len, reverse=True)
    return re.compile(rf"(?<![a-z])(?:{'|'.join(choices).replace('_', ' ')})(?![a-z])")


PEOPLE = words(
    "people persons? workers? employees? emp employment employed jobs? staff workforce headcount",
    "population pop residents? inhabitants? individuals? members? occupants? pupils? students?",
    "personnes? pers salariee?s? postes? emplois? employes? travailleurs? actifs? habitants?",
    "individus? membres? eleves? enfants? etudiante?s? children enroll?ments? enrolled",
    "personen beschaftigten?r? mitarbeiter(?:innen|n)? arbeitnehmern? erwerbstatigen?",
    "bevolkerung einwohner haushaltsmitglieder",
    "personas? trabajador(?:es)? empleados? asalariados? ocupados? miembros? poblacion",
    "persone addett[oi] dipendent[ei] occupati lavorator[ei] componenti popolazione",
)
STRUCTURES = words(
    "structures? households? workplaces? establishments? firms? enterprises? business(?:es)?",
    "compan(?:y|ies) famil(?:y|ies) dwellings? schools? local_units?",
    "menages? etablissements? entreprises? familles? logements? foyers? ecoles?",
    "(?:privat)?haushalte? betriebe? unternehmen niederlassungen",
    "hogar(?:es)? empresas? establecimientos? famigli[ae] imprese unita_locali",
)
SIZE = words(
    "sizes? sizeband class(?:es|e)? bands? tailles? tranches? [a-z]*gro(?:ss|ess)en?(?:klassen?)?",
    "tamanos? estratos? dimensione? ampiezza",
)
AMOUNT = words(
    "counts? shares? weights? proportions? percent(?:age)?s? freq(?:uency)? probability",
    "parts? poids pourcentages? frequences? anteil porcentaje percentuale",
)
_ABOUT_SIZE = words(
    "by selon par nach por mean average avg median moyenne medi[oa] durchschnitt[a-z]*"
)
PERCENT = re.compile(r"%|(?<![a-z])(?:per ?cent|pct|pour ?cent|prozent|porcent)")
LOWER_BOUND = words("min minimum from low lower(?:_bound)? de von desde da inf")
UPPER_BOUND = words("max maximum to high upper(?:_bound)? a bis hasta sup")

_BOOKKEEPING = re.compile(
    r"^(?:years?|annees?|jahr|ano|anno|date|time(?: period)?|period|index|row|rank|#|unnamed: \d+)$"
    r"|(?<![a-z])(?:id|code|age|cumul[a-z]*|kumul[a-z]*|acumul[a-z]*)(?![a-z])"
)
YEAR = re.compile(r"(?:19|20)\d\d")
TOTAL = words(
    "(?:sub|sous)?-?total[es]? totaux all overall sum ensemble tous toutes somme",
    "insgesamt gesamt summe zusammen tod[oa]s tutt[ei]",
)
NOTE = re.compile(
    r"[#*†]|//|\(\w\)|(?:sources?|(?:foot)?notes?|champ|lecture|quelle|stand|fuente|fonte|nota)\b"
)
MISSING = re.compile(r"[-:.?]+|#?n[/.]?[ad]\.?|nan|null|none|\([a-z]\)")


def names_sizes(header: str) -> bool:
    """Whether a column with this header holds sizes, unlike "Jobs by size" or "Mean size"."""
    text = folded(header)
    return bool(SIZE.search(text)) and not (_ABOUT_SIZE.search(text) or AMOUNT.search(text))


def is_bookkeeping(header: str) -> bool:
    """Whether a column with this header holds numbers that are neither sizes nor weights."""
    return bool(_BOOKKEEPING.search(folded(header)))
