"""What a control or a swap would do to the due dates. Nothing is written, and no lock is taken."""

from dataclasses import replace
from datetime import date

from common.dates import today
from common.messages import Message
from compliance import rules
from compliance.rules.history import History
from compliance.rules.terms import judge
from compliance.standing.fleet import Fleet
from compliance.standing.reach import reach_of
from parties.database import snapshot
from parties.scope import unscoped
from stations.models import Meter, Placement, Station
from ui.rows import Row


def of_control(meter: Meter, control: rules.Control, replaces: int | None) -> tuple[list[Row], Message | None]:
    """The obligations of the meter and of its station before and after, and why it would not count, if so."""
    fleet = _fleet(set(), {meter.pk}, today())
    kept = [
        each for row, each in zip(fleet.tables["controls"], fleet.facts.controls, strict=True) if row["id"] != replaces
    ]
    facts = replace(fleet.facts, controls=[*kept, control])
    history, stay = History(facts, fleet.day), fleet.standing.get(meter.serial)
    judged = judge(history, control, history.stations[stay["station"]].on(fleet.day, "series") if stay else True)
    visible = stay and Station.objects.filter(code=stay["station"]).exists()
    rows = _compared(fleet, facts, stay["station"]) if stay and visible else []
    changed = [row for row in rows if row["serial"] == meter.serial or row["before"] != row["after"]]
    return changed, judged if isinstance(judged, Message) else None


def of_swap(placement: Placement, incoming: Meter | rules.Meter, day: date) -> list[Row]:
    """What changes or still presses at the station, on the day of the swap or, if that is past, today."""
    fleet = _fleet({placement.station_id}, {incoming.pk} if isinstance(incoming, Meter) else set(), max(day, today()))
    stays = [
        replace(each, removed_on=day) if row["id"] == placement.pk else each
        for row, each in zip(fleet.tables["placements"], fleet.facts.placements, strict=True)
    ]
    stays.append(rules.Placement(placement.station.code, placement.line.name, incoming.serial, day))
    meters = fleet.facts.meters if isinstance(incoming, Meter) else [*fleet.facts.meters, incoming]
    rows = _compared(fleet, replace(fleet.facts, placements=stays, meters=meters), placement.station.code)
    return [row for row in rows if row["before"] != row["after"] or row["status"] != rules.Status.OK]


def _fleet(stations: set[int], meters: set[int], day: date) -> Fleet:
    with snapshot(), unscoped():
        return Fleet(reach_of(stations, meters), day)


def _compared(fleet: Fleet, changed: rules.Facts, station: str) -> list[Row]:
    before, after = (
        {(each.kind, each.serial): each for each in rules.assess(facts, fleet.day, [station])[0].obligations}
        for facts in (fleet.facts, changed)
    )
    return [
        {
            "kind": kind,
            "serial": serial,
            "before": before[kind, serial].due if (kind, serial) in before else None,
            "after": after[kind, serial].due if (kind, serial) in after else None,
            "status": after[kind, serial].status if (kind, serial) in after else "",
        }
        for kind, serial in before | after
    ]
