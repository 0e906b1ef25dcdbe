import pytest

from common.text import fold, shorten, tidy


@pytest.mark.parametrize(
    ("typed", "tidied"),
    [
        ("  Gent   Noord ", "Gent Noord"),
        ("Gent\r\n\tNoord", "Gent Noord"),
        ("Gent\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}Noord", "Gent Noord"),
        ("\ufeff00\u200b12\xad3\u202c", "00123"),
        ("A\x00B\x7f\ud800", "AB"),
        ("Lie\N{COMBINING GRAVE ACCENT}ge", "Liège"),
        ("m³(n)", "m³(n)"),
        (" \u200b ", ""),
    ],
)
def test_tidy_text_is_one_line_with_single_spaces_composed_accents_and_nothing_invisible(typed, tidied):
    assert tidy(typed) == tidied


@pytest.mark.parametrize(
    ("typed", "folded"),
    [
        ("Nœud ", "noeud"),
        ("NŒUD", "noeud"),
        ("Numéro de série", "numerodeserie"),
        ("Ĳkbank", "ijkbank"),
        ("line_2 (m³)", "line2m3"),
        ("?-", ""),
    ],
)
def test_folding_keeps_only_letters_and_digits_without_case_or_accents(typed, folded):
    assert fold(typed) == folded


def test_only_text_above_the_length_is_shortened_and_the_ellipsis_fits_within_it():
    assert shorten("abcde", 5) == "abcde"
    assert shorten("abcdef", 5) == "abcd…"
    assert shorten("x" * 61) == "x" * 59 + "…"
