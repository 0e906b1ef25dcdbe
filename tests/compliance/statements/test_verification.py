from decimal import Decimal

import pytest

from common.messages import say
from compliance.statements.models import Approval, BookedLine, LockedStatement
from compliance.statements.queries import statement_or_404
from compliance.statements.verification import tampered_statements
from core.audit.models import AuditEntry
from core.scope import unscoped
from tests import world
from tests.compliance.statements.sample_rows import give_rows


def rewrite_lines_and_checksums():
    BookedLine.objects.update(amount=Decimal(1))
    for model in (LockedStatement, Approval):
        model.objects.update(checksum=statement_or_404("NOORD", 2026).checksum)


def unlock():
    for model in (BookedLine, LockedStatement):
        model.objects.all().delete()


def lock_unseen():
    AuditEntry.objects.filter(subject_type="statements.lockedstatement").delete()


ALTERED = "The locked cost statement NOORD · 2026 was altered."
APPROVALS = "The approvals of the locked cost statement NOORD · 2026 were altered."


@pytest.mark.parametrize(
    ("tamper", "found"),
    [
        (lambda: BookedLine.objects.update(amount=Decimal("540.01")), ALTERED),
        (lambda: BookedLine.objects.update(reason=say("Why")), ALTERED),
        (lambda: BookedLine.objects.all().delete(), ALTERED),
        (rewrite_lines_and_checksums, ALTERED),
        (lambda: Approval.objects.filter(side="dso").delete(), APPROVALS),
        (lambda: Approval.objects.update(by=world.user("TSO")), APPROVALS),
        (unlock, "The locked cost statement NOORD · 2026 is missing."),
        (lock_unseen, "The audit trail does not record the locking of cost statement NOORD · 2026."),
    ],
)
def test_a_locked_statement_that_was_changed_in_the_database_is_named(fleet, tamper, found):
    give_rows("NOORD")
    assert list(tampered_statements()) == []
    with unscoped():
        tamper()
    assert list(tampered_statements()) == [found]
