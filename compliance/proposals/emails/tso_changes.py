"""E-mails that tell a DSO what the TSO changed at its stations, and which ones it gains or loses. Call unscoped."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from common.dates import midnight, today
from common.messages import Message, say
from compliance.proposals.emails.sending import Line, send
from compliance.proposals.ownership import handovers, timelines
from core.audit.models import Action
from core.database import chunks
from core.edits import Edit
from core.notifications.models import Outgoing
from core.ui.cells import url
from stations.amendments import SIGNED_FACTS, STATION, Amendment
from stations.models import Change, Station, Volume
from stations.services.signing import SUBJECT_OF, as_signed, signed_values

_NEW_VOLUMES = "new-volumes"


def notify(edits: list[Edit]) -> None:
    own = [edit for edit in edits if type(edit.instance) in (Station, Change, Volume)]
    new = {edit.instance.pk for edit in own if type(edit.instance) is Station and edit.action == Action.CREATE}
    if not (own := [edit for edit in own if _station_id(edit) not in new]):
        return
    lines: defaultdict[int, list[Line]] = defaultdict(list)
    stations = _stored_stations({_station_id(edit) for edit in own})
    for station_id, dso_id, message in _moves(own):
        lines[dso_id].append((stations[station_id], message))
    volumes: defaultdict[int, int] = defaultdict(int)
    for edit in own:
        station = stations[_station_id(edit)]
        if type(edit.instance) is Volume and edit.action == Action.CREATE:
            volumes[station.current_dso_id] += 1
        else:
            for amendment in _amendments(edit):
                lines[station.current_dso_id].append((station, amendment))
    for dso_id in lines.keys() | volumes.keys():
        _tell(dso_id, lines[dso_id], volumes[dso_id])


def _tell(dso_id: int, lines: list[Line], volumes: int) -> None:
    """E-mail a DSO about these changes, and about new volumes at most once a day.

    New volumes come every year for every station, perhaps one request at a time.
    """
    counted = [say("New annual volumes: {number}.", number=Decimal(volumes))] if volumes else []
    if lines:
        intro = say("The TSO has changed what both parties sign for.")
        send(dso_id, say("Changes at your stations"), [intro, *counted], lines, url("stations"))
    elif not Outgoing.objects.filter(topic=_NEW_VOLUMES, party=dso_id, created_at__gte=midnight(today())).exists():
        intros = [*counted, say("If the TSO adds more today, you get no further message about them.")]
        send(dso_id, say("New annual volumes of your stations"), intros, [], url("audit"), topic=_NEW_VOLUMES)


def _station_id(edit: Edit) -> int:
    return int(getattr(edit.instance, "station_id", edit.instance.pk))


def _stored_stations(station_ids: set[int]) -> dict[int, Station]:
    """Read the stations from the database, because the same write may have moved or renamed them."""
    stations = Station.objects.only("code", "name", "current_dso")
    return {each.pk: each for ids in chunks(station_ids) for each in stations.filter(pk__in=ids)}


def _amendments(edit: Edit) -> Iterator[Amendment]:
    """Yield the amendments in an edit. A change of DSO is left to `_moves`."""
    row: Any = edit.instance
    if type(row) is Station:
        for name in (name for name in SIGNED_FACTS if name in edit.new):
            yield Amendment(STATION, name, *({name: as_signed(name, each[name])} for each in (edit.old, edit.new)))
        return
    before = None if edit.action == Action.CREATE else signed_values(row, **edit.old)
    after = None if edit.action == Action.DELETE else signed_values(row)
    filled = (
        value not in (None, "") for side in (before, after) for name, value in (side or {}).items() if name != "from"
    )
    if before != after and any(filled):
        yield Amendment.between(SUBJECT_OF[type(row)], before, after)


def _moves(edits: list[Edit]) -> Iterator[tuple[int, int, Message]]:
    """Yield a station, a DSO and a message for each period that the DSO gains or loses.

    A message never names the other DSO.
    """
    moving: defaultdict[int, list[Edit]] = defaultdict(list)
    for edit in edits:
        if edit.old.get("dso") or (isinstance(edit.instance, Change) and edit.instance.dso_id):
            moving[_station_id(edit)].append(edit)
    for pk, now in timelines(moving).items():
        written = {_since(edit) for edit in moving[pk] if edit.action != Action.DELETE}
        before = {day: dso_id for day, dso_id in now.items() if day not in written}
        for edit in moving[pk]:
            row: Any = edit.instance
            if edit.action != Action.CREATE and (dso := edit.old.get("dso", row.dso)):
                before[edit.old.get("since", _since(edit))] = dso.pk
        for giver, taker, start, end in handovers(before, now):
            yield pk, giver, say("It is not yours {period}.", period=_period(start, end))
            yield pk, taker, say("It is yours {period}.", period=_period(start, end))


def _since(edit: Edit) -> date:
    return edit.instance.since if isinstance(edit.instance, Change) else date.min


def _period(start: date, end: date | None) -> Message:
    since = say("from the start") if start == date.min else say("from {date}", date=start)
    return say("{start}, until {date}", start=since, date=end - timedelta(1)) if end else since
