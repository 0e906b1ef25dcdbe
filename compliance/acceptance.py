"""Keeps track of where each record stands with the side that did not make it, and tells that side. Runs unscoped."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils import timezone

from compliance import letters
from compliance.models import Acceptance, AcceptanceState, Answer, AnswerState, Control, Cost, SeriesCheck
from compliance.models.answers import ANSWERABLE, Answerable, field_for
from compliance.models.signable import COUNTS
from compliance.records.naming import authors_of
from compliance.rules import ControlKind, Outcome
from parties.columns import DSO, TSO
from parties.database import chunks
from parties.edits import Edit
from parties.models.audit import Action
from parties.scope import Viewer
from parties.sides import other_side, side_of
from stations.models import Meter, Placement, Station

_MODELS = tuple(ANSWERABLE.values())

Key = tuple[str, int]


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    """It must hear of a change before `standing` does, which reads the disputes."""
    for edit in edits:
        if isinstance(edit.instance, Answer) and edit.action == Action.CREATE:
            _note_answer(edit.instance)
    side = side_of(viewer)
    own = [*_about_records(edits), *(_through_meters(edits) if side == DSO else ())]
    if not own:
        return
    answered = _acceptances(other_side(side), [edit for edit in own if edit.action == Action.CHANGE])
    asked, told = [], []
    for edit in own:
        record: Any = edit.instance
        was_asked, is_news = _key(record) in answered, _is_news(edit, record, side)
        is_confirmed = edit.action == Action.CHANGE and "declared" in edit.new
        if edit.new.get("voided") or is_confirmed:
            Acceptance.objects.filter(**{field_for(record): record}).delete()
        elif edit.action != Action.DELETE and (was_asked or (is_news and _asks(edit, record))):
            asked.append(record)
        if edit.new.get("issued"):
            asked.append(record)
        if (was_asked or is_news) and not _has_its_own_letter(record, side):
            told.append(edit)
    _ask(other_side(side), asked, answered)
    letters.records_written(side, told)


def _about_records(edits: list[Edit]) -> Iterator[Edit]:
    """Without the meters of a station that is being registered, and with a swap as one edit: the new placement."""
    added = [edit.instance for edit in edits if edit.action == Action.CREATE]
    new_stations = {row.pk for row in added if isinstance(row, Station)}
    swaps = {(row.line_id, row.installed_on) for row in added if isinstance(row, Placement)}
    for edit in edits:
        if isinstance(row := edit.instance, Placement):
            only_ends = edit.action == Action.CHANGE and edit.new.keys() <= {"removed_on", "removal_author"}
            if row.station_id in new_stations or (only_ends and (row.line_id, row.removed_on) in swaps):
                continue
        if isinstance(row, _MODELS):
            yield edit


def _through_meters(edits: list[Edit]) -> Iterator[Edit]:
    """The records whose effect a meter's details decide: a placement without a date, and a control's test points."""
    changed = [edit for edit in edits if isinstance(edit.instance, Meter) and edit.action == Action.CHANGE]
    undated = Placement.objects.filter(installed_on=None)
    tested = Control.objects.filter(COUNTS, outcome=Outcome.PASS).exclude(as_found="", as_left="")
    for records, details in ((undated, {"year_built"}), (tested, {"technology", "make", "model", "size"})):
        for meters in chunks(edit.instance.pk for edit in changed if edit.new.keys() & details):
            yield from (Edit(record, Action.CHANGE) for record in records.filter(meter__in=meters))


def _is_news(edit: Edit, record: Answerable, side: str) -> bool:
    """All of a DSO's work is. The TSO's files and its corrections of them are the register's upkeep, not news."""
    if isinstance(record, Cost):  # both parties approve costs in the yearly statement
        return False
    if isinstance(record, Control) and record.kind == ControlKind.INITIAL_VERIFICATION and "kind" not in edit.old:
        return False
    if side == DSO or DSO in authors_of(record):
        return True
    is_work = (edit.action == Action.CREATE and not isinstance(record, SeriesCheck)) or "removed_on" in edit.new
    return (is_work or bool(edit.new.get("voided"))) and not edit.file


def _asks(edit: Edit, record: Answerable) -> bool:
    """A declared check waits on a list of its own, and a removal that was taken back leaves nothing to answer."""
    taken_back = edit.action == Action.CHANGE and "removed_on" in edit.new and edit.new["removed_on"] is None
    return not (isinstance(record, SeriesCheck) or taken_back)


def _has_its_own_letter(record: Answerable, side: str) -> bool:
    """That of a signed report, or of the TSO's decision on a declared check."""
    return bool(getattr(record, "issued", 0)) or (isinstance(record, SeriesCheck) and record.declared and side == TSO)


def _key(record: Answerable) -> Key:
    return field_for(record), record.pk


def _acceptances(side: str, edits: list[Edit]) -> dict[Key, int]:
    ids = defaultdict(list)
    for edit in edits:
        record: Any = edit.instance
        ids[field_for(record)].append(record.pk)
    return {
        (field, record_id): pk
        for field, own in ids.items()
        for some in chunks(own)
        for record_id, pk in Acceptance.objects.filter(side=side, **{f"{field}__in": some}).values_list(field, "pk")
    }


def _ask(side: str, records: list[Answerable], stored: dict[Key, int]) -> None:
    keys, now = dict.fromkeys(map(_key, records)), timezone.now()
    for some in chunks(stored[key] for key in keys if key in stored):
        again = Acceptance.objects.filter(pk__in=some)
        again.exclude(state=AcceptanceState.DISPUTED).update(state=AcceptanceState.WAITING)
        again.update(waits=True, since=now)
    new = (
        Acceptance(side=side, state=AcceptanceState.WAITING, waits=True, since=now, **{f"{field}_id": pk})
        for field, pk in keys
        if (field, pk) not in stored
    )
    Acceptance.objects.bulk_create(new, batch_size=1_000)


def _note_answer(answer: Answer) -> None:
    about: dict[str, Any] = {field_for(answer.record): answer.record}
    if answer.state == AnswerState.REPLIED:
        Acceptance.objects.filter(side=other_side(answer.side), **about).update(waits=True, since=answer.given_at)
    else:
        now = {"state": answer.state, "waits": False, "since": answer.given_at}
        Acceptance.objects.update_or_create(now, side=answer.side, **about)
