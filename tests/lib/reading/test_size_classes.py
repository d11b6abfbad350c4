import pytest

from epifootprint.reading.spelling.size_classes import bounds, is_date

LABELS = {
    (0, 0): ["0", "Sans salarié", "No employees", "0 salarié", "less than 1"],
    (1, 1): ["1.0", "1 homme seul", "Personne seule", "One person", "Living alone", "1e0"],
    (2, 2): ["2-person household", "Ménages de 2 personnes", "Size 2", "2 pers.", "2 Personen"],
    (3, 4): ["3 ou 4 personnes", "3 or 4", "three to four people", "'3-4", '="3-4"', "03-04"],
    (10, 19): [
        "10-19",
        "10 – 19",
        "10 à 19 salariés",
        "De 10 a 19 trabajadores",
        "10 À 19 SALARIÉ(E)S",
        "between 10 and 19",
        "Establishments with 10 to 19 employees",
        "de 10 à moins de 20",
        "10 bis unter 20",
        "[10,20)",
        "[10 ; 20[",
        "(9, 19]",
        "Small (10-19)",
        "10-19*",
        "10 to 19 employees (1)",
    ],
    (1, 4): ["less than 5", "<5", "Fewer than 5 employees", "moins de 5", "≤ 4", "up to 4"],
    (6, None): [
        "6+",
        "6 or more",
        "6 persons and over",
        "6-or-more person household",
        "6 personnes ou plus",
        "6 et +",
        "≥6",
        ">5",
        "more than 5",
        "plus de 5 personnes",
        "at least 6",
        "6 und mehr",
        "6 o más",
        "6 e più",
    ],
    (1000, 1999): ["1,000-1,999", "1 000 à 1 999", "1.000 bis 1.999"],
    (1250, 1250): ["1,250", "1 250"],
}


@pytest.mark.parametrize(
    ("label", "expected"), [(label, key) for key, labels in LABELS.items() for label in labels]
)
def test_a_class_has_its_bounds(label, expected):
    assert bounds(label) == expected


@pytest.mark.parametrize(
    "label",
    [
        "2.5",
        "-3",
        "50%",
        "1.5-2.5",
        "Table 1",
        "5 to 9 years",
        "Couple with 2 children",
        "1-4-9",
        "10 19",
        "about 5",
        "Single-parent families",
        "Unknown",
    ],
)
def test_other_text_is_not_a_class(label):
    assert bounds(label) is None


@pytest.mark.parametrize(
    "label", ["01-Apr", "Oct-19", "4-janv.", "05. Sep", "1/4/2024", "2024-01-04", "04.01.2024"]
)
def test_a_class_that_became_a_date_is_recognised(label):
    assert is_date(label)
