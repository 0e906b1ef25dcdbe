"""The checks of cost statements that `citygate verify` runs."""

import json
from collections.abc import Iterator

from compliance.statements.models import Approval, LockedStatement, Summary, topic_of
from compliance.statements.queries import books
from compliance.statements.summaries import summaries_of
from core.audit.models import AuditEntry
from core.database import snapshot
from core.parties.columns import DSO, TSO
from core.scope import unscoped


def tampered_statements() -> Iterator[str]:
    """Yield a line for each locked statement that was altered or is missing.

    Each is compared with the audit trail, so a checksum that was rewritten along with the lines is found too.
    """
    with snapshot(), unscoped():
        locked = [book.statement(year) for book in books() for year in sorted(book.locked)]
        stored = {each.audit_topic: each.checksum for each in LockedStatement.objects.all()}
        approvers = list(Approval.objects.values_list("id", "dso", "year", "by"))
        entries = AuditEntry.objects.order_by("id")
        recorded = {entry.topic: entry for entry in entries.filter(subject_type=LockedStatement._meta.label_lower)}
        authors = dict(entries.filter(subject_type=Approval._meta.label_lower).values_list("subject_id", "user_id"))
    misattributed = {topic_of(dso, year) for pk, dso, year, by in approvers if authors.get(pk) != by}
    for statement in locked:
        topic, name = topic_of(statement.dso.id, statement.year), f"{statement.dso.code} · {statement.year}"
        if (entry := recorded.pop(topic, None)) is None:
            yield f"The audit trail does not record the locking of cost statement {name}."
        elif not statement.checksum == stored[topic] == _checksum_in(entry):
            yield f"The locked cost statement {name} was altered."
        elif topic in misattributed or not (statement.approved_by(TSO) and statement.approved_by(DSO)):
            yield f"The approvals of the locked cost statement {name} were altered."
    for entry in recorded.values():
        yield f"The locked cost statement {entry.label} is missing."


def _checksum_in(entry: AuditEntry) -> str | None:
    try:
        return str(json.loads(entry.changes)["checksum"][1])
    except (ValueError, LookupError, TypeError):  # the entry was altered too
        return None


def outdated_summaries() -> Iterator[str]:
    """Yield a line for each DSO whose stored totals differ from a fresh calculation."""
    with snapshot(), unscoped():
        dso_books, stored = books(), list(Summary.objects.order_by("year").values())
    for book in dso_books:
        own = [
            {name: value for name, value in row.items() if name != "id"}
            for row in stored
            if row["dso_id"] == book.dso.id
        ]
        if own != list(summaries_of(book)):
            yield f"The stored totals of the cost statements of {book.dso.code} differ from a fresh calculation."
