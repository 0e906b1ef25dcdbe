"""Stores where each instrument is and when it is due, in the transaction that changes that. It runs unscoped."""

from collections.abc import Iterable, Iterator

from django.db.models import Count, Q

from common.dates import today
from common.faults import Refused
from compliance.columns.instruments import STANDARD, STANDARDS_USED
from compliance.instruments.due import next_certificate, next_test
from compliance.instruments.overlaps import in_order, overlaps
from compliance.instruments.queries import COUNTED_TESTS, PLACEMENT_ROWS, settings_by_kind
from compliance.models import Instrument, InstrumentPlacement, InstrumentSetting, InstrumentState, InstrumentTest
from compliance.rules.history import group
from core.audit.models import Action
from core.database import chunks, filter_in, snapshot
from core.edits import Edit
from core.scope import Viewer, unscoped
from core.ui.rows import Row

_PLACEMENTS = PLACEMENT_ROWS.plus(station_id="station").but(order=())
_DECIDING = ("id", "kind", "stock", "interval", "expires_on", "wrong_from", "wrong_until")
_COUNTS = {"test_count": Count("tests"), "voided_count": Count("tests", filter=Q(tests__voided=True))}


def after_change(viewer: Viewer, edits: list[Edit]) -> None:
    _refuse_overlaps([edit for edit in edits if isinstance(edit.instance, InstrumentPlacement) and edit.new])
    rewrite(_affected_by(edits))


def rewrite(instruments: Iterable[int]) -> None:
    for ids in chunks(instruments):
        InstrumentState.objects.filter(pk__in=ids).delete()
        InstrumentState.objects.bulk_create((InstrumentState(**row) for row in _states(ids)), batch_size=1_000)


def differences() -> Iterator[str]:
    """Yield a sentence for each stored state that differs from a fresh calculation."""
    with snapshot(), unscoped():
        serials = dict(Instrument.objects.order_by("pk").values_list("pk", "serial"))
        stored = {row["instrument_id"]: row for row in InstrumentState.objects.values()}
        differing = [row for ids in chunks(serials) for row in _states(ids) if stored.get(row["instrument_id"]) != row]
    for row in differing:
        yield f"The stored state of instrument {serials[row['instrument_id']]} differs from a fresh calculation."


def _affected_by(edits: list[Edit]) -> set[int]:
    ids, standards, kinds = set[int](), set[int](), set[str]()
    for edit in edits:
        match edit.instance:
            case InstrumentPlacement() | InstrumentTest() as row:
                ids.update((row.instrument_id, edit.old.get("instrument", row.instrument).pk))
            case Instrument() as row:
                ids.add(row.pk)
                standards.update([row.pk] if row.kind == STANDARD and edit.action == Action.CHANGE else [])
            case InstrumentSetting() as row:
                kinds.update((row.kind, edit.old.get("kind", row.kind)))
    for column in STANDARDS_USED:
        ids.update(filter_in(InstrumentTest.objects.values_list("instrument", flat=True), column.name, standards))
    return ids | set(filter_in(Instrument.objects.values_list("pk", flat=True), "kind", kinds))


def _states(ids: list[int]) -> Iterator[Row]:
    placements = group(_PLACEMENTS.rows(instrument__in=ids), lambda row: row["instrument_id"])
    tests = group(COUNTED_TESTS.rows(instrument__in=ids), lambda row: row["instrument_id"])
    settings, day = settings_by_kind(), today()
    for row in Instrument.objects.filter(pk__in=ids).values(*_DECIDING, **_COUNTS):
        own = placements[row["id"]]
        last = max(own, key=lambda each: (*in_order(each), each["id"]), default=None)
        if row["kind"] == STANDARD:
            due = next_certificate(row)
        else:
            due = next_test(row["interval"] or settings[row["kind"]]["interval"], own, tests[row["id"]], day)
        yield {
            "instrument_id": row["id"],
            "station_id": last["station_id"] if last else None,
            "stock_id": None if last else row["stock"],
            "placement_id": last["id"] if last and not last["removed_on"] else None,
            "test_id": due.test,
            "failed": due.failed,
            "due": due.date,
            "reason": due.reason,
            **{name: row[name] for name in _COUNTS},
        }


def _refuse_overlaps(edits: list[Edit]) -> None:
    for some in chunks(edits):
        written: dict[int, Edit] = {edit.instance.pk: edit for edit in some}
        rows = InstrumentPlacement.objects.filter(pk__in=written)
        around = Q(instrument__in=rows.values("instrument")) | Q(station__in=rows.values("station"))
        for one, other, message in overlaps(_PLACEMENTS.rows(around)):
            if edit := written.get(other["id"]) or written.get(one["id"]):
                raise Refused.because(message, "installed_on" if "installed_on" in edit.new else "removed_on")
