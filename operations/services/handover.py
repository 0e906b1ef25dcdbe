"""Telling a station's new DSO of the notices that are not over."""

from django.db import transaction
from django.db.models import F
from django.utils import timezone

from common.messages import Translator, say
from core.database import advisory_lock
from core.edits import Edit
from core.parties.columns import DSO, TSO
from core.scope import SYSTEM, Viewer, unscoped
from core.writing import Batch
from operations import kinds
from operations.models import Notice, State
from operations.notifications import tell_new_dso
from operations.queries.notices import current
from operations.services.notice_rules import is_joint
from operations.services.notices import announce, cancel_notice, end_notice, fingerprint_of, headline
from stations.models import Change, Station

_KEPT = (*(each.name for each in kinds.NOTICE_COLUMNS), "kind", "sender", "urgent", "announced_at", "author")


def after_change(_viewer: Viewer, edits: list[Edit]) -> None:
    if any(isinstance(edit.instance, Station | Change) for edit in edits):
        pass_on_notices()


def pass_on_notices() -> None:
    """Pass on the current notices of stations that have a new DSO. If there are none, this only reads.

    It runs after each change to a station, and every minute for moves that were dated ahead.
    """
    with unscoped():
        keeper = F("station__current_dso")
        # The notice of an agreed visit is not passed on, because the new DSO has to agree the date first.
        at_stations = Notice.objects.filter(current(timezone.now()), station__isnull=False, of_visit=False)
        left_behind = at_stations.exclude(dso=keeper)
        untold = left_behind.filter(passed_to=None) | left_behind.filter(passed_to__isnull=False).exclude(
            passed_to=keeper
        )
        if untold.exists():
            with transaction.atomic():
                advisory_lock("passing-on")
                for notice in untold.order_by("pk"):
                    _pass_on(notice)


def _pass_on(notice: Notice) -> None:
    """Send a notice of the TSO again to the new DSO. Of any other notice, give it only the kind and the times.

    The former DSO's own notice stays private. So does a coupling, which is part of that DSO's incident.
    """
    batch = Batch(SYSTEM)
    if notice.sender == TSO and notice.kind != kinds.COUPLING:
        _send_again(batch, notice)
    else:
        batch.save(Notice, notice, {"passed_to": notice.station.current_dso})
        batch.after_write(lambda: tell_new_dso(notice, headline(notice)))
    batch.commit()


def _send_again(batch: Batch, notice: Notice) -> None:
    """Close a notice and send the new DSO a copy that does not name the former DSO's people.

    The TSO announced the work in time, so the 48 hours do not start again.
    """
    fields = {name: getattr(notice, name) for name in _KEPT} | {"dso": notice.station.current_dso, "dso_leader": ""}
    if notice.coordinator == DSO:
        fields["coordinator_name"] = ""
    mark = fingerprint_of(Notice(**fields))
    remark = Translator(notice.dso.language or "en")(say("The station has passed to another DSO."))
    close = end_notice if notice.starts_at <= timezone.now() else cancel_notice
    close(batch, notice, {"remark": remark})
    if not Notice.objects.filter(fingerprint=mark, state=State.OPEN).exists():
        again = batch.save(Notice, None, fields | {"fingerprint": mark, "awaits": DSO if is_joint(notice) else ""})
        announce(batch, again, headline(again), again.urgent)
