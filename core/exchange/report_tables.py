"""Renders a file's report as the tables of its page."""

from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.safestring import SafeString

from common.faults import Fault
from common.messages import Translator, say, verbatim
from common.questions import ANOTHER, FILE, REGISTER, SAME, SKIP
from core.audit.display import disclose, in_words, subject_name
from core.audit.models import Action
from core.exchange.reports import WAITING, Report, faults_of, questions_of
from core.ui.cells import ListColumn, table
from formats.tables.mends import Mend

# Django limits the number of fields that a form may post.
SHOWN_QUESTIONS = 500
SHOWN_MENDS = 100

_FOR_THE_REST = {
    SAME: say("All corrections"),
    ANOTHER: say("All other records or meters"),
    FILE: say("All the file’s values"),
    REGISTER: say("All the register’s values"),
    SKIP: say("Leave them all out"),
}
_LEVELS = {"error": say("Error"), "warning": say("Warning"), "note": say("Note")}
_FAULT_COLUMNS = (
    ListColumn("level", say("Level"), _LEVELS, style="status"),
    ListColumn("place", say("Where")),
    ListColumn("message", say("What"), style="prose"),
)
_CODED_COLUMNS = (
    _FAULT_COLUMNS[0],
    ListColumn("code", say("Code")),
    ListColumn("line", say("Line in the file"), style="number"),
    ListColumn("field", say("Field")),
    _FAULT_COLUMNS[2],
)
_CHANGE_COLUMNS = (
    ListColumn("record", say("Record")),
    ListColumn("field", say("Field")),
    ListColumn("old", say("Old value"), style="old"),
    ListColumn("new", say("New value")),
)


def fault_table(faults: list[Fault], words: Translator) -> SafeString:
    return table(_FAULT_COLUMNS, [_fault_row(each, words) for each in faults if each.code != WAITING], words)


def coded_fault_table(faults: list[Fault], words: Translator) -> SafeString:
    """Render a bulk file's faults. Only numeric codes are shown, because those are the market's own."""
    rows = [
        _fault_row(each, words)
        | {"code": each.code if each.code[:1].isdigit() else "", "line": each.place.row, "field": each.place.column}
        for each in faults
    ]
    return table([column for column in _CODED_COLUMNS if any(row[column.name] for row in rows)], rows, words)


def _fault_row(fault: Fault, words: Translator) -> dict[str, Any]:
    return {"level": fault.level, "place": fault.place.describe(words), "message": fault.message}


def questions(report: Report, words: Translator) -> dict[str, Any] | None:
    if not (asked := questions_of(report)):
        return None
    shown = asked[:SHOWN_QUESTIONS]
    offered = [choice for each in shown if each.answer is None for choice in each.choices]
    return {
        "shown": [{"question": each, "place": each.place.describe(words)} for each in shown],
        "unlisted": max(report["open_questions"] - len(shown), 0),
        "for_the_rest": {choice: label for choice, label in _FOR_THE_REST.items() if offered.count(choice) > 2},
    }


def mends(made: Sequence[Mend], words: Translator) -> dict[str, Any] | None:
    shown = [
        {"number": number, "where": each.place.describe(words), "was": each.was, "value": each.value}
        for number, each in enumerate(made[:SHOWN_MENDS])
    ]
    return {"count": len(made), "shown": shown, "unlisted": len(made) - len(shown)} if made else None


def groups(report: Report, words: Translator) -> Iterator[dict[str, Any]]:
    """Yield the counts and listed changes for each type of record. Proposals to the TSO come first."""
    if waiting := [_fault_row(each, words) for each in faults_of(report) if each.code == WAITING]:
        yield {
            "name": words(say("Proposals, which change nothing until the TSO confirms them")),
            "added": report["waiting"],
            "changed": 0,
            "changes": table(_FAULT_COLUMNS[:0:-1], waiting, words),
            "more_changes": report["waiting"] - len(waiting),
        }
    disclose([(edit["type"], edit["changes"]) for edit in report["edits"]])
    for count in report["counts"]:
        own = [edit for edit in report["edits"] if edit["type"] == count["type"]]
        added = [edit["changes"] for edit in own if edit["action"] == Action.CREATE]
        changed = [edit for edit in own if edit["action"] == Action.CHANGE]
        changes = [
            {"record": edit["label"], "field": each.label, "old": each.old, "new": each.new}
            for edit in changed
            for each in in_words(count["type"], edit["changes"], words)
        ]
        yield count | {
            "name": subject_name(count["type"], plural=True),
            "additions": _addition_table(count["type"], added, words),
            "changes": table(_CHANGE_COLUMNS, changes, words),
            "more_additions": count["added"] - len(added),
            "more_changes": count["changed"] - len(changed),
        }


def _addition_table(kind: str, added: list[dict[str, Any]], words: Translator) -> SafeString:
    blank = {name: [None, None] for changes in added for name in changes}
    rows = [{each.label: each.new for each in in_words(kind, blank | changes, words)} for changes in added]
    return table([ListColumn(label, verbatim(label)) for label in (rows[0] if rows else ())], rows, words)
