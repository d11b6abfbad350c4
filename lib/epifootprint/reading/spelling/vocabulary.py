"""The words of statistical tables, in the languages of the larger agencies.

Each pattern matches whole words of a text that went through `folded`.
"""

import re
import unicodedata
from functools import lru_cache

from .numerals import unadorned

_SIGNS = str.maketrans(
    {"≤": "<=", "≥": ">=", "⩽": "<=", "⩾": ">=", "’": "'", "_": " ", "〜": "~", "ł": "l", "ø": "o"}
    | dict.fromkeys("‐‑‒–—−", "-")
)
# No header or class is longer, and the cut bounds the time that any pattern takes.
_MAX_LENGTH = 200


def _unaccented(text: str) -> str:
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", bare)


@lru_cache(maxsize=2**16)
def folded(text: str) -> str:
    """`text` in lower case, with plain signs and without accents or footnote calls."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unadorned(text[:_MAX_LENGTH]))
    # Japanese tables put a code in front of every label, as in "0_総数".
    spaced = re.sub(r"^[A-Z]?\d+_(?=.*[\u3040-\u9fff])", "", spaced)
    plain = _unaccented(spaced.casefold().translate(_SIGNS))
    return re.sub(r"\((?:e|s|es|n|en)\)", "", plain).strip()


def words(*patterns: str) -> re.Pattern[str]:
    """A pattern for any of the space-separated `patterns`, in which _ stands for a space."""
    choices = sorted(_unaccented(" ".join(patterns)).split(), key=len, reverse=True)
    return re.compile(rf"(?<![a-zа-я])(?:{'|'.join(choices).replace('_', ' ')})(?![a-zа-я])")


def says(pattern: re.Pattern[str], text: str) -> bool:
    return bool(pattern.search(folded(text)))


PEOPLE = words(
    "people(?!'s) persons? workers? employees? emp employment employed jobs? staff workforce",
    "headcount population pop residents? inhabitants? individuals? members? occupants? pupils?",
    "psns? students? children enroll?ments? enrolled",
    # Eurostat's codes for thousands of persons, for persons employed and for employees.
    "ths_per v161[13]0",
    "personnes? pers salariee?s? postes? emplois? employes? travailleurs? actifs? habitants?",
    "individus? membres? eleves? enfants? etudiante?s?",
    "personen beschaftigten?r? mitarbeiter(?:innen|n)? arbeitnehmern? erwerbstatigen? schuler",
    "bevolkerung einwohner haushaltsmitglieder persoons? werknemers personer anstallda ansatte",
    "personas? persones trabajador(?:es)? empleados? asalariados? ocupados? miembros? poblacion",
    "persone addett[oi] dipendent[ei] occupati lavorator[ei] componenti popolazione",
    "pessoas? moradore?s? henkiloa? osob[ay]? osobowe kisi orang nguoi человека? работников",
    "(?:世帯)?人員 人口 従業者数? 人 명 인 가구원수?",
)
STRUCTURES = words(
    "structures? households? hhs? hhlds? workplaces? establishments? estabs? firms? enterprises?",
    "business(?:es)? compan(?:y|ies) famil(?:y|ies) dwellings? schools? local_units?",
    "menages? etablissements? entreprises? familles? logements? foyers? ecoles?",
    "(?:privat)?haushalt(?:en?)? betriebe? unternehmen niederlassungen huishoudens? bedrijven",
    "hogar(?:es)? empresas? establecimientos? famigli[ae] imprese unita_locali domicilios? llars",
    "hushall husholdninger husstande gospodarstwa domacnosti домохозяйств[а]?",
    "世帯(?!人員)数? 事業所数? 企業数? 家庭户 户 가구(?!원)",
)
SIZE = words(
    "[a-z]*sizes? sizeband sizeclas class(?:es|e)? bands? tailles? tranches?",
    "[a-z]*gro(?:ss|ess)en?(?:klassen?)? tamanos? tamanho estratos? dimensione? ampiezza",
    "[a-z]*grootte [a-z]*storlek [a-z]*storrelse wielkosc velikost размер 規模 规模 규모",
)
SUBJECT = re.compile("|".join(each.pattern for each in (PEOPLE, STRUCTURES, SIZE)))
AMOUNT = words(
    "counts? shares? weights? proportions? percent(?:age)?s? freq(?:uency)? prob(?:ability)?",
    "parts?(?!_id|_age) poids pourcentages? frequences? anteil porcentaje percentuale",
)
NUMBER = words("n no nb num number nombre anzahl numero aantal")
# A header that leaves it to the other columns to say what the figures are.
VALUE = words("obs_value observations? values? valeur wert valor valore 値")
UNIT = words(
    "units? uom measures? indic indicators? variables? statistics? unite mesure indicateur",
    "einheit merkmal auspraegung unidad indicador 単位 表章項目",
)
PERCENT = re.compile(r"%|(?<![a-z])(?:per ?cent|pct|pour ?cent|prozent|porcent)|割合")
SHARE = re.compile(PERCENT.pattern + "|" + words("shares? proportions? anteil pc").pattern)
STATISTIC = words(
    "mean average avg median moyenne medi[oa] promedio durchschnitt[a-z]* gemiddelde?",
    "margins? moe errors? cdf cum cumul[a-z]* kumul[a-z]* acumul[a-z]* 平均 当たり",
)
LOWER_BOUND = words("min minimum from low lower lo lb start de von desde da inf")
UPPER_BOUND = words("max maximum to high upper up hi ub end a bis hasta sup")

AGE = words("ages? aged agegroup ans alter[a-z]* jahren? edad anos eta anni leeftijd 年齢 歳 岁")
TIME = words(
    "years? yrs? annees? jahr ano anno jaar date datum fecha time period[eo]? months? weeks?",
    "epiweek days? quarters? 年",
)
PLACE = words(
    "geo[a-z]* regions? areas? countr(?:y|ies) states? count(?:y|ies) districts? wards? zones?",
    "city towns? municipality provinces? tracts? communes? departements? [a-z]*bezirk",
    "[a-z]*viertel [a-z]*kreis gemeinde stadtteil sectors? secteurs? industry naics nace",
    "sex gender authorit(?:y|ies) neighbou?rhoods? quartiers? 地域 都道府県",
    "arrondissements? barrio? distritos? municipios? comune kommune? taz",
)
CODE = words("ids? codes? codgeo fips index idx rank row line unnamed コード")
OF_A_PERSON = re.compile(
    r"(?:part(?:icipant)?|person|respondent|individual) ?(?:id|age)"
    r"|^(?:pid|pe?r?num|person|member|age|sex|gender)$"
)
CASES = words(
    "cases? confirm(?:ed|es)? positives? infections? incidence inc cas positifs [a-z]*falle? casos",
    "casi positivi 陽性者数 感染者数",
)
NEW = words("new daily weekly incidence increase nouveaux neue?[a-z]* nuevos novos nuovi 新規")
CUMULATIVE = words("cum cumul[a-z]* kumul[a-z]* acumul[a-z]* running to_date 累計 累積")
# Figures that grow with size, and are neither sizes nor weights: money, teachers, classrooms.
BESIDE_SIZE = re.compile(
    words("income revenus? einkommen ingresos? turnover payroll wages? teachers?").pattern
    + rf"|^{NUMBER.pattern}.* (?:classes|klassen)$"
)
# What else tables count in classes.
OTHER_QUANTITY = re.compile(
    f"{AGE.pattern}|{BESIDE_SIZE.pattern}|[$€£]|"
    + words(
        "years? months? weeks? days? hours? minutes? (?:bed)?rooms? pieces? zimmer raume cars?",
        "vehicles? child(?:ren)?(?!.*school) enfants? kind(?:ern?)? hijos? km m2",
        "acres? hectares? beds? grades? deciles? quintiles?",
    ).pattern
)

YEAR = re.compile(r"(?:19|20)\d\d")
TOTAL = words(
    "(?:sub|sous)?-?total[est]? totaux all whole overall sum ensemble tous toutes somme totaal",
    "insgesamt gesamt summe zusammen tod[oa]s tutt[ei] ogolem celkem yhteensa i_alt всего итого",
    "総数 全国 合計 合计 总计 합계",
)
UNKNOWN = words(
    "unknown unclassified unspecified not_stated others? rest remaining larger inconnue?s? autres?",
    "unbekannt ohne_angabe no_consta 不詳",
)
# A spreadsheet's error, such as #REF!, is no note.
_NOTE = re.compile(
    r"#(?![a-z/0]+[!?]$|n/a$)|[*†©]|//|\(\w\)"
    r"|(?:sources?|(?:foot)?notes?|champ|lecture|quelle|stand|fuente|fonte|nota)\b"
)
MISSING = re.compile(r"[-:.?/*]*|#?n[/.]?[ad]\.?|nan|null|none|[(\[]?[a-z][)\]]?")

_BY = words("by selon par nach por")


def names_sizes(header: str) -> bool:
    """Whether a column with this header holds sizes, unlike "Jobs by size" or "Mean size"."""
    others = (_BY, BESIDE_SIZE, STATISTIC, AMOUNT)
    return says(SIZE, header) and not any(says(each, header) for each in others)


@lru_cache(maxsize=2**12)
def names_total(text: str) -> bool:
    """Whether this labels a total. "All other sizes" is a class of its own."""
    return text == "_T" or (says(TOTAL, text) and not says(UNKNOWN, text))


def is_bookkeeping(header: str) -> bool:
    """Whether a column with this header holds numbers that are neither sizes nor weights."""
    if header == "#" or says(CODE, header) or says(STATISTIC, header):
        return True
    about = any(says(each, header) for each in (AGE, TIME, PLACE))
    return about and not any(says(each, header) for each in (SUBJECT, AMOUNT, TOTAL))


def heads_weights(header: str) -> bool:
    """Whether a header plainly says that its column counts. "Household" may number the rows."""
    text = folded(header)
    plural = STRUCTURES.search(text) and not text.endswith(("hold", "hh", "y"))
    counting = any(each.search(text) for each in (AMOUNT, VALUE, PERCENT)) or NUMBER.fullmatch(text)
    return bool(plural or counting) and not says(CODE, header)


def is_note(text: str) -> bool:
    return bool(_NOTE.match(folded(text)))


def is_missing(text: str) -> bool:
    return bool(MISSING.fullmatch(folded(text)))
