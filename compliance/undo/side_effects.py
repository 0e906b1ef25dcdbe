"""Notes what the write listeners did because of a register file, and takes that back with the file."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db.models import Q

from common.messages import say
from compliance.models import Acceptance
from compliance.models.answers import ANSWERABLE
from core.audit.models import Action
from core.database import advisory_lock, chunks, filter_in
from core.edits import Edit
from core.exchange.undo.journal import as_kept
from core.exchange.undo.plan import Plan
from core.notifications import outbox
from core.notifications.models import Purpose
from core.scope import unscoped
from core.ui.rows import Row
from core.writing import Batch
from metering.models import Point
from metering.models.points import METERING_LOCK, UNLINKED, Link
from metering.services.auto_linking import save_links
from stations.models import Change, Line, Meter, Placement, Station

_LINK = ("pk", "station", "line", "node")
# By its record's field and id and by its side, the state of an acceptance.
Acceptances = dict[tuple[str, int, str], Row]


def commit_and_note(batch: Batch) -> dict[str, Any]:
    edits, before = batch.edits, dict[str, Any]()
    changes = [edit for edit in edits if edit.action == Action.CHANGE]
    records = {field: _ids(changes, model) for field, model in ANSWERABLE.items()}
    meters = _ids(changes, Meter)
    left = [edit.old["meter"].pk for edit in changes if isinstance(edit.instance, Placement) and "meter" in edit.old]

    def note_before() -> None:
        before["acceptances"] = _acceptances(records, meters)
        before["never_spare"] = filter_in(
            Meter.objects.filter(was_spare=False).values_list("pk", flat=True), "pk", left
        )
        if any(isinstance(edit.instance, Station | Change | Line) for edit in edits):
            advisory_lock(METERING_LOCK)  # so that nobody else links a point meanwhile
            before["waiting"] = list(Point.objects.filter(UNLINKED, by_hand=False).values_list("pk", flat=True))

    batch.before_write(note_before)
    with outbox.collecting() as messages:
        batch.commit()
    with unscoped():
        earlier, now = before["acceptances"], _acceptances(records, meters)
        links = filter_in(Point.objects.exclude(station=None).values_list(*_LINK), "pk", before.get("waiting", ()))
    return {
        "acceptances": [
            dict(zip(("field", "record", "side"), key, strict=True)) | {"old": earlier.get(key), "new": now.get(key)}
            for key in earlier | now
            if earlier.get(key) != now.get(key)
        ],
        "never_spare": before["never_spare"],
        "links": links,
        "by_admin": batch.viewer.is_admin,
        # A notice that was passed on to a station's new DSO stays, and so does its mail.
        "messages": [each.pk for each in messages if each.purpose != Purpose.NOTICE],
    }


def _ids(edits: list[Edit], model: type) -> list[int]:
    return [edit.instance.pk for edit in edits if type(edit.instance) is model]


def _acceptances(records: dict[str, list[int]], meters: list[int]) -> Acceptances:
    """Read the acceptances of these records, and of the records that a change to these meters can affect."""
    rows = Acceptance.objects.values(*ANSWERABLE, "side", "state", "waits", "since", "before")
    found = [row for field, ids in records.items() for row in filter_in(rows, field, ids)]
    for ids in chunks(meters):
        found += rows.filter(Q(placement__meter__in=ids) | Q(control__meter__in=ids))
    acceptances = {}
    for row in as_kept(found):
        about = {field: row.pop(field) for field in ANSWERABLE}
        field = next(field for field, pk in about.items() if pk)
        acceptances[field, about[field], row.pop("side")] = row
    return acceptances


def detach_points(plan: Plan) -> None:
    """Plan to unlink the points that the load linked automatically, unless someone has decided on them since."""
    links = {tuple(each) for each in plan.journal.side_effects["links"]}
    now = filter_in(Point.objects.filter(by_hand=False).values_list(*_LINK), "pk", [each[0] for each in links])
    if points := {each[0] for each in links.intersection(now)}:
        plan.detached[Point] = points
        plan.notes.append(say("Metering points that wait for a link again: {number}.", number=len(points)))


def take_back(batch: Batch, plan: Plan) -> None:
    noted = plan.journal.side_effects

    def unlink() -> None:
        advisory_lock(METERING_LOCK)
        points = filter_in(Point.objects.filter(by_hand=False).select_related("station"), "pk", plan.detached[Point])
        save_links(batch.viewer, [(point, Link()) for point in points], batch.file)

    def forget_stock() -> None:
        for ids in chunks(noted["never_spare"]):
            Meter.objects.filter(pk__in=ids, placements__isnull=False).update(was_spare=False, stock=None)

    if plan.detached[Point]:
        batch.before_write(unlink)
    batch.before_write(partial(_restore_acceptances, noted["acceptances"]))
    batch.after_write(forget_stock)


def _restore_acceptances(noted: list[Row]) -> None:
    """Put back each acceptance that is still as the load left it. Any other also covers a later change."""
    now = _acceptances(
        {field: [each["record"] for each in noted if each["field"] == field] for field in ANSWERABLE}, []
    )
    for each in _still_there(noted):
        if now.get((each["field"], each["record"], each["side"])) == each["new"]:
            which = {f"{each['field']}_id": each["record"], "side": each["side"]}
            if each["old"]:
                Acceptance.objects.update_or_create(each["old"], **which)
            else:
                Acceptance.objects.filter(**which).delete()


def _still_there(noted: list[Row]) -> Iterator[Row]:
    for field, model in ANSWERABLE.items():
        own = [each for each in noted if each["field"] == field]
        stored = set(filter_in(model.objects.values_list("pk", flat=True), "pk", [each["record"] for each in own]))
        yield from (each for each in own if each["record"] in stored)
