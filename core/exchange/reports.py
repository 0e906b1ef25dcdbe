"""Builds and reads a file's report: what it changes, and what is wrong with it."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from common.faults import Fault
from common.messages import Message, Translator, say
from common.questions import Question
from common.text import canonical
from core.audit.models import Action
from core.edits import Edit
from core.exchange.causes import cause_json, causes_of
from core.exchange.importers import LoadPreview
from core.exchange.instructions import Findings

Report = dict[str, Any]

# The code of a note about a change that waits for the TSO.
WAITING = "waiting"
# The code of a note about an error in rows that are set aside.
SET_ASIDE = "set_aside"

# Beyond these a report gives only the number.
LISTED_FAULTS = 1_000
LISTED_CHANGES = 2_000
LISTED_OPEN_QUESTIONS = 1_000
LISTED_ADDITIONS_PER_TYPE = 25


def make_report(
    rows: int, faults: list[Fault], edits: list[Edit], for_preview: bool, questions: Sequence[Question] = ()
) -> Report:
    counts: Counter[tuple[str, str]] = Counter()
    listed = []
    room = LISTED_CHANGES
    for edit in edits:
        # A proposal is reported by its note instead.
        if getattr(edit.instance, "changes_nothing_yet", False):
            continue
        key = edit.instance._meta.label_lower, str(edit.action)
        counts[key] += 1
        if edit.action == Action.CREATE:
            if counts[key] > LISTED_ADDITIONS_PER_TYPE:
                continue
        elif (room := room - 1) < 0:
            continue
        listed.append({"type": key[0], "action": key[1], "label": edit.instance.audit_label, "changes": edit.changes()})
    waiting, others = ([fault for fault in faults if (fault.code == WAITING) is waits] for waits in (True, False))
    unanswered = [question for question in questions if question.answer is None]
    asked = [*unanswered[:LISTED_OPEN_QUESTIONS], *(question for question in questions if question.answer)]
    # These keys are left out without questions, so that `NO_REPORT` equals what queued files were stored with.
    about_questions = {"questions": [each.to_json() for each in asked], "open_questions": len(unanswered)}
    return (about_questions if asked else {}) | {
        "rows": rows,
        "counts": [
            {"type": name, "added": counts[name, Action.CREATE], "changed": counts[name, Action.CHANGE]}
            for name in dict.fromkeys(name for name, _ in counts)
        ],
        "edits": listed,
        "errors": sum(fault.level == "error" for fault in faults),
        "waiting": len(waiting),
        "faults": [fault.to_json() for fault in (*others[:LISTED_FAULTS], *waiting[:LISTED_CHANGES])],
        "fingerprint": fingerprint(edits) if for_preview else "",
    }


def findings_report(faults: list[Fault], found: Findings) -> Report:
    """Return what a batch importer's report has besides: the errors by cause, and what can be done about them."""
    errors = [fault for fault in faults if fault.level == "error"] or found.set_aside
    parts = {"causes": causes_of(errors, found), "draft": found.draft, "stations": found.stations, "rest": found.rest}
    return {name: part for name, part in parts.items() if part}


# The report of a file that has not been read yet.
NO_REPORT = make_report(0, [], [], for_preview=False)


def bulk_report(preview: LoadPreview) -> Report:
    errors, others = ([each for each in preview.faults if (each.level == "error") is bad] for bad in (True, False))
    # Always keep the last fault: a reader ends with why it refuses the file, or with how many faults it left out.
    listed = [fault for own in (errors, others) for fault in own[:-1][:LISTED_FAULTS] + own[-1:]]
    return NO_REPORT | {
        "rows": preview.rows,
        "errors": len(errors),
        "faults": [fault.to_json() for fault in listed],
        "summary": [[label.to_json(), value.to_json()] for label, value in preview.summary],
        "figures": preview.figures,
    }


def refused_in_words(count: int) -> Message:
    """Word the number of refused lines. Readers stop listing errors, so a high count is a lower bound."""
    if count < LISTED_FAULTS:
        return say("Lines or values refused: {count}", count=Decimal(count))
    return say("Lines or values refused: {count} or more", count=Decimal(count))


def summary_of(report: Report, words: Translator) -> list[dict[str, str]]:
    return [
        {"label": words(Message.from_json(label)), "value": words(Message.from_json(value))}
        for label, value in report.get("summary", ())
    ]


def fingerprint(edits: list[Edit]) -> str:
    """Hash the edits, to check later that loading still does what the preview showed."""
    shown = [[edit.instance._meta.label_lower, edit.instance.audit_label, edit.changes()] for edit in edits]
    return hashlib.sha256(canonical(shown).encode()).hexdigest()


def faults_of(report: Report) -> list[Fault]:
    return [Fault.from_json(fault) for fault in report["faults"]]


def questions_of(report: Report) -> list[Question]:
    """Return the report's questions, the open ones first."""
    return [Question.from_json(question) for question in report.get("questions", ())]


def answers_of(report: Report) -> list[str]:
    return [f"{each['key']}={each['answer']}" for each in report.get("questions", ()) if each["answer"]]


def _question_json(question: Question, words: Translator) -> dict[str, Any]:
    choices = [{"choice": choice, "label": words(label)} for choice, label in question.choices.items()]
    return question.to_json() | {"message": words(question.message), "choices": choices}


def report_json(report: Report, words: Translator) -> Report:
    """Return the report as the API and the command line give it."""
    return {
        "rows": report["rows"],
        "added": sum(each["added"] for each in report["counts"]),
        "changed": sum(each["changed"] for each in report["counts"]),
        "counts": report["counts"],
        "edits": report["edits"],
        "errors": report["errors"],
        "faults": [fault.to_json() | {"message": words(fault.message)} for fault in faults_of(report)],
        "causes": [cause_json(cause, words) for cause in report.get("causes", ())],
        "stations": report.get("stations"),
        "proposed_mapping": report.get("draft", {}).get("mapping"),
        "open_questions": report.get("open_questions", 0),
        "questions": [_question_json(question, words) for question in questions_of(report)],
        "summary": summary_of(report, words),
        "figures": report.get("figures", {}),
    }
