"""Changing an incident and its parts. No rights are checked here, and no messages are sent."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime
from typing import Any

from django.db import transaction
from django.utils import timezone

from core.database import advisory_lock
from core.parties.columns import TSO
from core.priority import request_priority
from core.scope import Viewer, current_viewer, unscoped
from core.writing import Batch
from incidents.models import Entry, EntryKind, Incident, Part, Status

_TIMES = {"closed_at": Status.CLOSED, "resolved_at": Status.RESOLVED, "answered_at": Status.ACKNOWLEDGED}


class IncidentEditor:
    """Stages changes to one incident, its parts and its timeline."""

    def __init__(self, batch: Batch, parts: list[Part], now: datetime) -> None:
        self.batch, self.parts, self.now = batch, parts, now
        self.incident: Incident = parts[0].incident
        self.tso = next(part for part in parts if part.party.role == TSO)
        self.dsos = [part for part in parts if part is not self.tso]
        # A DSO's act has consequences on the TSO's side, which that DSO may not see.
        self._unseen = Batch(replace(batch.viewer, dso_id=None))
        self._author = batch.user()

    @property
    def viewer(self) -> Viewer:
        return self.batch.viewer

    @property
    def own(self) -> Part:
        return next((part for part in self.dsos if part.party_id == self.viewer.dso_id), self.tso)

    def sees(self, part: Part) -> bool:
        return self.viewer.acts_for(part.party_id) or self.viewer.acts_for(self.incident.reporter_id)

    def witness(self, part: Part) -> Part | None:
        """Return the part of the DSO that can see this part, if any can."""
        if part is not self.tso:
            return part
        return next((each for each in self.dsos if each.party_id == self.incident.reporter_id), None)

    def write(self, kind: EntryKind, audience: Part | None, by_system: bool = False, **fields: Any) -> None:
        """Add an entry to the timeline of one DSO or, without `audience`, to that of the TSO alone."""
        fields |= {"incident": self.incident, "dso": audience and audience.party, "at": self.now, "kind": kind}
        batch = self.batch if audience else self._unseen
        batch.save(Entry, None, fields | {"author": None if by_system else self._author})

    def change(self, part: Part, **fields: Any) -> None:
        (self.batch if self.sees(part) else self._unseen).save(Part, part, fields)

    def acknowledge(self, part: Part, via: str, name: str = "") -> None:
        """Record a party's acknowledgement, unless it has acknowledged already."""
        if part.acknowledged_at:
            return
        details = {"acknowledged_via": via, "acknowledged_by": self._author, "acknowledged_name": name}
        self.change(part, acknowledged_at=self.now, **details)
        self.write(EntryKind.ACKNOWLEDGED, self.witness(part), party=part.party, via=via, name=name)
        if part.party_id != self.incident.reporter_id and (witness := self.witness(part)):
            self._set_times(witness, answered_at=self.now)

    def resolve(self, part: Part, text: str) -> None:
        self.write(EntryKind.RESOLVED, part, text=text)
        self._set_times(part, resolved_at=self.now)

    def close(self, part: Part, text: str) -> None:
        self.write(EntryKind.CLOSED, part, text=text)
        self._set_times(part, closed_at=self.now)

    def reopen(self, part: Part, text: str) -> None:
        self.write(EntryKind.REOPENED, part, text=text)
        self._set_times(part, resolved_at=None, closed_at=None)

    def commit(self) -> None:
        with transaction.atomic():
            self.batch.commit()
            self._unseen.commit()

    def _set_times(self, dso: Part, **times: datetime | None) -> None:
        self.change(dso, **times)
        self.change(dso, status=next((status for name, status in _TIMES.items() if getattr(dso, name)), Status.OPEN))
        of_all = {name: [getattr(each, name) for each in self.dsos] for name in _TIMES}
        self.change(self.tso, **{name: max(moments) if all(moments) else None for name, moments in of_all.items()})
        self.change(self.tso, status=min((each.status for each in self.dsos), key=Status.values.index))


@contextmanager
def edit_incident(incident_id: int) -> Iterator[IncidentEditor]:
    """Lock an incident, yield an editor for it, and commit. It is read under the lock, so a change is never stale."""
    batch = Batch(current_viewer())
    batch.require_writer()
    request_priority()
    with transaction.atomic():
        advisory_lock(f"incident:{incident_id}")
        incident = Incident.objects.select_related("reporter").get(pk=incident_id)
        with unscoped():
            parts = list(Part.objects.filter(incident=incident).select_related("party").order_by("pk"))
        for part in parts:
            part.incident = incident
        editor = IncidentEditor(batch, parts, timezone.now())
        yield editor
        editor.commit()
