"""Previews what a control, a swap or a change to a station would do. Nothing is written, and no lock is taken."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date

from common.dates import today
from common.messages import Message
from compliance import rules
from compliance.assessments.affected import affected_by
from compliance.assessments.fleet import Fleet
from compliance.queries import COST_ROWS
from compliance.rules.costs import bearer
from compliance.rules.history import History
from compliance.rules.terms import judge
from core.database import chunks, snapshot
from core.scope import unscoped
from core.ui.rows import Row
from stations.models import Meter, Placement, Station


@dataclass(frozen=True, slots=True)
class Effect:
    """The effect of a change: every status and due date as of `day`, and the costs whose bearer changes.

    Each row has a `before` and an `after`.
    """

    day: date
    statuses: list[Row]
    due: list[Row]
    costs: list[Row]

    @property
    def moves_a_date(self) -> bool:
        return any(row["before"] != row["after"] for row in (*self.statuses, *self.due))


def of_stations(changes: Mapping[int, Callable[[rules.Station], rules.Station]], day: date) -> Effect:
    """Return the effect of changing stations, limited to what the viewer sees.

    `changes` maps a station's id to a function that returns its changed facts.
    """
    with snapshot():
        visible = Station.objects.values_list("code", "pk")
        ids = {code: pk for some in chunks(changes) for code, pk in visible.filter(pk__in=some)}
        costs = [row for some in chunks(ids.values()) for row in COST_ROWS.rows(station__in=some)]
        fleet = _fleet(set(ids.values()), set(), day)
    stations = {each.code: changes[ids[each.code]](each) if each.code in ids else each for each in fleet.facts.stations}
    changed = replace(fleet.facts, stations=list(stations.values()))
    pairs = list(zip(rules.assess(fleet.facts, day, ids), rules.assess(changed, day, ids), strict=True))
    for row in costs:
        sides = (stations[row["station"]].on(row["date"], name) for name in ("operator", "metering_owner"))
        row |= {"before": row["borne_by"], "after": bearer(row["kind"], *sides)}
    return Effect(
        day,
        [{"station": old.station, "before": old.status, "after": new.status} for old, new in pairs],
        [row | {"station": old.station} for old, new in pairs for row in _side_by_side(old, new)],
        [row for row in costs if row["before"] != row["after"]],
    )


def of_control(meter: Meter, control: rules.Control, replaces: int | None) -> tuple[list[Row], Message | None]:
    """Return the obligations before and after a control, and the reason if it would not count."""
    fleet = _fleet(set(), {meter.pk}, today())
    kept = [
        each for row, each in zip(fleet.tables["controls"], fleet.facts.controls, strict=True) if row["id"] != replaces
    ]
    facts = replace(fleet.facts, controls=[*kept, control])
    history, placement = History(facts, fleet.day), fleet.standing.get(meter.serial)
    judged = judge(
        history, control, history.stations[placement["station"]].on(fleet.day, "series") if placement else True
    )
    visible = placement and Station.objects.filter(code=placement["station"]).exists()
    rows = _compared(fleet, facts, placement["station"]) if placement and visible else []
    changed = [row for row in rows if row["serial"] == meter.serial or row["before"] != row["after"]]
    return changed, judged if isinstance(judged, Message) else None


def of_swap(placement: Placement, incoming: Meter | rules.Meter, day: date) -> list[Row]:
    """Return the station's obligations that a swap changes or leaves pressing, as of its day or, if later, today."""
    fleet = _fleet({placement.station_id}, {incoming.pk} if isinstance(incoming, Meter) else set(), max(day, today()))
    placements = [
        replace(each, removed_on=day) if row["id"] == placement.pk else each
        for row, each in zip(fleet.tables["placements"], fleet.facts.placements, strict=True)
    ]
    placements.append(rules.Placement(placement.station.code, placement.line.name, incoming.serial, day))
    meters = fleet.facts.meters if isinstance(incoming, Meter) else [*fleet.facts.meters, incoming]
    rows = _compared(fleet, replace(fleet.facts, placements=placements, meters=meters), placement.station.code)
    return [row for row in rows if row["before"] != row["after"] or row["status"] != rules.Status.OK]


def _fleet(stations: set[int], meters: set[int], day: date) -> Fleet:
    with snapshot(), unscoped():
        return Fleet(affected_by(stations, meters), day)


def _compared(fleet: Fleet, changed: rules.Facts, station: str) -> list[Row]:
    return _side_by_side(*(rules.assess(facts, fleet.day, [station])[0] for facts in (fleet.facts, changed)))


def _side_by_side(*assessments: rules.Assessment) -> list[Row]:
    before, after = ({(each.kind, each.serial): each for each in own.obligations} for own in assessments)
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
