"""What a control, a swap or a station’s other facts would do. Nothing is written, and no lock is taken."""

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
    """Rows with `before` and `after`: every status and due date as of `day`, and the costs whose bearer changes."""

    day: date
    statuses: list[Row]
    due: list[Row]
    costs: list[Row]

    @property
    def moves_a_date(self) -> bool:
        return any(row["before"] != row["after"] for row in (*self.statuses, *self.due))


def of_stations(changes: Mapping[int, Callable[[rules.Station], rules.Station]], day: date) -> Effect:
    """`changes` gives each station's other facts, by its id. Only what the viewer sees is in the result."""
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
