import pytest

from common.messages import Message, Translator
from common.rewordings import REWORDED
from tools import catalogues, message_keys
from tools.message_keys import problems

OLD, NEW = "Due on {date}.", "It is due on {date}."


def test_every_key_that_a_release_can_have_stored_is_still_said_or_reworded_or_retired():
    found = problems(message_keys.released(), message_keys.said(), REWORDED, message_keys.retired())
    assert "\n".join(found) == ""


@pytest.mark.parametrize(
    ("source", "reworded", "retired", "problem"),
    [
        ({NEW: True}, {}, [], "no longer said"),
        ({OLD: False, NEW: True}, {}, [], "no longer said"),
        ({"Due by {date}.": True}, {OLD: NEW}, [], "no longer said"),
        ({OLD: False, NEW: True}, {OLD: NEW}, [], "still said as it was"),
        ({"Due on {day}.": True}, {OLD: "Due on {day}."}, [], "other placeholders"),
        ({"Other {date}": True}, {OLD: "Other {date}"}, [], "two keys"),
        ({"Due by {date}.": True}, {NEW: "Due by {date}."}, [OLD], "not a released key"),
    ],
)
def test_a_rewording_that_would_break_stored_rows_is_named(source, reworded, retired, problem):
    (found,) = problems({OLD: True, "Other {date}": False}, {"Other {date}": False} | source, reworded, retired)
    assert problem in found


def test_a_declared_rewording_and_a_retired_sentence_are_sound():
    assert list(problems({OLD: True, "Gone": False}, {NEW: True}, {OLD: NEW}, ["Gone"])) == []


@pytest.mark.parametrize("language", catalogues.TRANSLATED)
def test_every_released_key_is_still_translated_also_a_reworded_or_retired_one(language):
    catalogue = {message.id: message.string for message in catalogues.read(language)}
    stored = [Message.from_json({"text": key, "values": {}}) for key in message_keys.released()]
    assert [each.key for each in stored if Translator(language)(each) != catalogue.get(each.text)] == []


def test_a_reworded_message_is_stored_as_it_was_before_also_inside_another():
    inner = {"text": "new from {date}, by its year of construction", "values": {"date": {"date": "2015-01-01"}}}
    stored = {"text": "Meter {event}", "values": {"event": inner}}
    message = Message.from_json(stored)
    assert str(message) == "Meter new from 2015-01-01, by our reading of its year of construction"
    assert message.to_json() == stored
