import json
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from common.messages import Message, Translator, say

LOCAL = Translator("en", local=True)


def stored(message):
    return Message.from_json(json.loads(json.dumps(message.to_json())))


@pytest.mark.parametrize(
    ("value", "plain", "local"),
    [
        ("0012", "0012", "0012"),
        (2026, "2026", "2026"),
        (date(2026, 3, 1), "2026-03-01", "1\xa0Mar\xa02026"),
        (Decimal("5000000.50"), "5000000.50", "5,000,000.50"),
        (Decimal("1E+3"), "1000", "1,000"),
        (Decimal("1E-7"), "0.0000001", "0.0000001"),
        (say("on {day}", day=date(2026, 3, 1)), "on 2026-03-01", "on 1\xa0Mar\xa02026"),
    ],
)
def test_a_value_is_worded_in_iso_or_in_the_readers_way_also_after_storage(value, plain, local):
    message = say("<{value}>", value=value)
    assert (str(message), LOCAL(message)) == (f"<{plain}>", f"<{local}>")
    assert (str(stored(message)), LOCAL(stored(message))) == (f"<{plain}>", f"<{local}>")


def test_braces_in_a_value_are_not_a_template():
    assert str(say("{outer}", outer=say("“{typed}”", typed="{outer} {0}"))) == "“{outer} {0}”"


def test_a_message_without_values_is_given_as_it_is():
    assert str(say("Write {year} here.")) == "Write {year} here."


def test_a_value_may_be_named_text():
    assert str(say("{text}", text="x")) == "x"


def test_messages_are_equal_whatever_the_order_of_their_values():
    assert len({say("{a}{b}", a=1, b=2), say("{a}{b}", b=2, a=1)}) == 1
    assert Message.from_json({"text": "{a}{b}", "values": {"b": 2, "a": 1}}) == say("{a}{b}", a=1, b=2)


def test_the_stored_form_tells_dates_and_numbers_from_text():
    assert say("x", a="2026-03-01", b=date(2026, 3, 1), c=Decimal("1.50"), d=7).to_json() == {
        "text": "x",
        "values": {"a": "2026-03-01", "b": {"date": "2026-03-01"}, "c": {"number": "1.50"}, "d": 7},
    }


def test_english_has_a_decimal_point():
    assert LOCAL.decimal_mark == "."


def messages(values):
    names = st.sampled_from(["date", "number", "text", "values"])
    return st.dictionaries(names, values, max_size=3).map(
        lambda named: say(" ".join(f"{{{name}}}" for name in named), **named)
    )


SIMPLE = st.text("a{}“é1") | st.integers() | st.dates() | st.decimals(-(10**9), 10**9, places=3)


@settings(max_examples=60, derandomize=True, database=None, deadline=None)
@given(messages(SIMPLE | messages(SIMPLE)))
def test_a_message_comes_back_from_json_the_same(message):
    assert (stored(message), str(stored(message))) == (message, str(message))
