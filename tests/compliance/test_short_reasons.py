import ast
import inspect
from datetime import date

from common.messages import Message
from compliance.instruments import due as tests_due
from compliance.planning.due import why_expected
from compliance.rules import obligations, reasons
from compliance.short_reasons import SHORT_FORMS, short_reason
from operations.queries.inspections import next_due
from tests import world
from tests.pages import table_rows, text_of

# Each is a few words already, or has no due date and so is on no due list.
AS_THEY_ARE = {
    "{title}: not done yet.",
    "Expected if the check before it is done on {date}.",
    "Not tested yet: its interval starts when it is placed.",
    "It has no due date: its last test or its first placement date is needed.",
}


def calls_in(source):
    return [node for node in ast.walk(ast.parse(inspect.getsource(source))) if isinstance(node, ast.Call)]


def test_every_sentence_that_can_be_a_due_dates_reason_has_a_short_form():
    called = (each.func for each in calls_in(obligations) if isinstance(each.func, ast.Attribute))
    of_the_rules = [getattr(reasons, each.attr) for each in called if ast.unparse(each.value) == "reasons"]
    makers = (*of_the_rules, tests_due.next_test, tests_due._after, tests_due._untested, next_due, why_expected)
    texts = {call.args[0].value for each in makers for call in calls_in(each) if ast.unparse(call.func) == "say"}
    sentences = {text for text in texts if text.endswith(".")}
    adds_to_another = "{reason} Suggested: {serial}, whose own term ends first."
    assert sentences == {*SHORT_FORMS, *AS_THEY_ARE, adds_to_another}

    for text in SHORT_FORMS:
        names = [part.partition("}")[0] for part in text.split("{")[1:]]
        reason = Message(text, tuple((name, date(2020, 1, 1)) for name in names))
        assert len(str(short_reason(reason))) < min(50, len(str(reason)))


def test_the_due_list_unfolds_a_short_reason_and_exports_the_full_one(fleet):
    client = world.portal("NOORD", "reader")
    short = [
        "Meter revised and recalibrated on 1 Jun 2010: 15 years.",
        "Line 1 was last checked in series on 1 Feb 2026.",
        "Freshest meter placed new on 1 Mar 2015.",
        *["Meter placed new on 1 Mar 2015: 30 years."] * 2,
    ]
    page = client.get("/due/")
    assert [text_of(part.split("</summary>")[0]) for part in page.text.split('"why"><summary>')[1:]] == short
    full = "Meter revised and recalibrated on 1 Jun 2010: 15 years at a station without series set-up (annex 2, §1.2)."
    assert f"{short[0]} {full}" in table_rows(page)[0]
    assert full in " ".join(b"".join(client.get("/due/?export=csv")).decode().split())
