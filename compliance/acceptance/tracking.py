"""Opens, renews and closes a record's `Acceptance`."""

from collections import defaultdict

from django.utils import timezone

from compliance.acceptance.changes import Change
from compliance.models import Acceptance, AcceptanceState, Answer, AnswerState, Control, SeriesCheck
from compliance.models.answers import Answerable, field_for
from compliance.models.records import Record
from compliance.rules import Outcome
from core.audit.models import Action
from core.database import chunks
from core.parties.columns import TSO
from core.parties.sides import other_side

Key = tuple[str, int]


def track(changes: list[Change], side: str) -> list[Change]:
    """Update the other side's acceptances, and return the changes that it must be told of."""
    other, now = other_side(side), timezone.now()
    stored = _stored(other, [each.record for each in changes if each.edit.action == Action.CHANGE])
    new: dict[Key, Acceptance] = {}
    told = []
    for change in changes:
        record, key = change.record, _key(change.record)
        acceptance = stored.get(key)
        if (acceptance or change.is_news) and not _has_its_own_email(change, side):
            told.append(change)
        if _ends_acceptance(change, acceptance):
            Acceptance.objects.filter(**{key[0]: record}).delete()
            acceptance = None
            if not change.edit.new.get("issued"):
                continue
        if acceptance:
            _renew(acceptance, change)
        elif _needs_answer(change):
            first = Acceptance(side=other, state=AcceptanceState.WAITING, waits=True, since=now, before={})
            setattr(first, f"{key[0]}_id", record.pk)
            first = new.setdefault(key, first)
            first.before = change.before | first.before
    Acceptance.objects.bulk_create(new.values(), batch_size=1_000)
    return told


def note_answer(answer: Answer) -> None:
    """Apply a new answer to its record's acceptances."""
    about = Acceptance.objects.filter(**{field_for(answer.record): answer.record})
    if answer.state == AnswerState.REPLIED:
        about.filter(side=other_side(answer.side)).update(waits=True, since=answer.given_at)
        return
    said = {"state": answer.state, "waits": False, "since": answer.given_at}
    if not about.filter(side=answer.side).update(**said):
        Acceptance.objects.create(side=answer.side, before={}, **said, **{field_for(answer.record): answer.record})


def _renew(acceptance: Acceptance, change: Change) -> None:
    """Make the acceptance wait for an answer again.

    An acknowledged record is the new starting point for `before`. Otherwise the oldest value of each field stays.
    """
    if acceptance.state == AcceptanceState.ACKNOWLEDGED:
        acceptance.state, acceptance.before = AcceptanceState.WAITING, change.before
    else:
        disputed_whole = acceptance.state == AcceptanceState.DISPUTED and not acceptance.before
        acceptance.before = change.before | ({"absent": True} if disputed_whole else acceptance.before)
    acceptance.waits, acceptance.since = True, timezone.now()
    acceptance.save()


def _ends_acceptance(change: Change, acceptance: Acceptance | None) -> bool:
    """Return whether the change ends the record's acceptances.

    Confirming a declared check does, because it changes the author. So does voiding, unless the record was a failure.
    """
    if change.edit.action == Action.CHANGE and "declared" in change.edit.new:
        return True
    if not change.edit.new.get("voided"):
        return False
    if acceptance and acceptance.state == AcceptanceState.DISPUTED:
        return bool(acceptance.before.get("outcome") != Outcome.FAIL)
    return not _is_failure(change.record)


def _needs_answer(change: Change) -> bool:
    """Return whether the change needs an answer from the other side.

    An unsigned series check does not, because the TSO alone measures it. Nor does a removal that is taken back.
    """
    edit = change.edit
    if edit.action == Action.DELETE or not (change.is_news or edit.new.get("issued")):
        return False
    if isinstance(change.record, SeriesCheck):
        return bool(edit.new.get("issued") or edit.new.get("voided"))
    return edit.action == Action.CREATE or edit.new.get("removed_on", True) is not None


def _is_failure(record: Record) -> bool:
    return (record.outcome if isinstance(record, Control) else record.verdict) == Outcome.FAIL


def _has_its_own_email(change: Change, side: str) -> bool:
    """Return whether another e-mail covers the change: a report's new version, or a decision on a declared check."""
    record, written = change.record, change.edit.new
    if isinstance(record, SeriesCheck) and side == TSO and (record.declared or "declared" in change.edit.old):
        return True
    return bool(getattr(record, "issued", 0) and written.keys() - {"meter", "meter_a", "meter_b"})


def _key(record: Answerable) -> Key:
    return field_for(record), record.pk


def _stored(side: str, records: list[Answerable]) -> dict[Key, Acceptance]:
    ids = defaultdict(list)
    for record in records:
        ids[field_for(record)].append(record.pk)
    return {
        (field, getattr(each, f"{field}_id")): each
        for field, own in ids.items()
        for some in chunks(own)
        for each in Acceptance.objects.filter(side=side, **{f"{field}__in": some})
    }
