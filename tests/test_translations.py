import re
from datetime import date
from decimal import Decimal

import pytest

from common.messages import Translator
from compliance.register.tables import FLAT, TABLES
from compliance.rules import reasons
from compliance.rules.contract import Basis
from compliance.rules.doubt import Failure
from compliance.rules.terms import Term
from formats.tables.kinds import Choice
from formats.tables.layout import column_for
from formats.tables.schema import Table
from formats.tables.style import Style
from formats.toe.columns import VOLUMES
from market.allocation import columns as allocation
from market.masterdata import columns as masterdata
from market.reconciliation import columns as reconciliation
from tools import catalogues

PLACEHOLDER = re.compile(r"\{[^{}]*\}|%\(\w+\)\w")
NBSP = "\N{NO-BREAK SPACE}"

MARKET = [
    table
    for columns in (allocation, masterdata, reconciliation)
    for table in vars(columns).values()
    if isinstance(table, Table)
] + [VOLUMES]

each_language = pytest.mark.parametrize("language", catalogues.TRANSLATED)


def entries(language):
    return [message for message in catalogues.read(language) if message.id]


@each_language
def test_a_catalogue_holds_exactly_the_texts_of_the_source(language):
    assert {message.id for message in entries(language)} == set(catalogues.texts()), "Run `make messages`."


@each_language
def test_no_translation_is_empty_or_fuzzy(language):
    assert [message.id for message in entries(language) if message.fuzzy or not message.string.strip()] == []


@each_language
def test_a_translation_has_the_placeholders_of_its_english_text(language):
    differing = [
        message.id
        for message in entries(language)
        if sorted(PLACEHOLDER.findall(message.string)) != sorted(PLACEHOLDER.findall(message.id))
    ]
    assert differing == []


@each_language
def test_every_choice_that_a_template_offers_is_read_back_as_its_value(language):
    translator, style = Translator(language), Style(today=date(2026, 1, 1))
    choices = {
        column.kind for table in (*TABLES, FLAT, *MARKET) for column in table.columns if isinstance(column.kind, Choice)
    }
    assert choices
    for choice in choices - {reconciliation.RETURN_CODES}:  # a file holds the code alone
        assert [choice.parse(translator(label), style) for label in choice.labels.values()] == list(choice.labels)


@pytest.mark.parametrize("language", ["en", *catalogues.TRANSLATED])
def test_a_market_column_may_be_headed_as_the_pages_call_it(language):
    labels = [(table, column, Translator(language)(column.label)) for table in MARKET for column in table.columns]
    assert [(table.name, column.name, x) for table, column, x in labels if column_for(x, table) != column] == []


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        (
            "nl",
            f"Meter herijkt zonder revisie op 14{NBSP}mei{NBSP}2019: 10 jaar in een station met serieschakeling "
            "(bijlage 2, §1.1).",
        ),
        (
            "fr",
            f"Compteur réétalonné sans révision le 14{NBSP}mai{NBSP}2019{NBSP}: 10 ans dans une station avec mise en "
            "série (annexe 2, §1.1).",
        ),
    ],
)
def test_a_composed_reason_is_one_sentence_with_a_local_date(language, expected):
    term = Term("M1", date(2019, 5, 14), 10, Basis.RECALIBRATION, None)
    assert Translator(language, local=True)(reasons.meter_control(term, series=True)) == expected


@pytest.mark.parametrize(
    ("language", "start"),
    [
        ("nl", f"Meter afgekeurd bij een serieschakeling op 14{NBSP}mei{NBSP}2019, met 1,25% verschil: herijk"),
        (
            "fr",
            f"Compteur non conforme lors d’une mise en série le 14{NBSP}mai{NBSP}2019, avec un écart de 1,25{NBSP}%",
        ),
    ],
)
def test_a_number_in_a_composed_reason_has_a_decimal_comma(language, start):
    failure = Failure("M1", date(2019, 5, 14), Decimal("1.25"))
    assert Translator(language, local=True)(reasons.corrective(failure, 90)).startswith(start)
