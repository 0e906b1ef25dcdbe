"""The stations' past as rows of the derived tables."""

from collections.abc import Iterator
from datetime import date

from common.dates import day_of
from compliance.assessments.fleet import Fleet
from compliance.history.stored import letters_of, month_number
from compliance.rules.past import Past, State, pasts
from core.audit.models import Action, AuditEntry
from core.database import filter_in
from core.ui.rows import Row
from stations.models import Station


def pasts_of(fleet: Fleet) -> Iterator[Past]:
    """Yield the past of each station, in the order of the fleet's assessments."""
    return pasts(fleet.facts, fleet.day, fleet.station_ids, _entered(fleet.station_ids))


def _entered(station_ids: dict[str, int]) -> dict[str, date]:
    """Return the day on which each station entered the register. One that enters it now has no audit entry yet."""
    codes = {Station(pk=pk).audit_topic: code for code, pk in station_ids.items()}
    created = AuditEntry._base_manager.filter(subject_type=Station._meta.label_lower, action=Action.CREATE)
    return {codes[topic]: day_of(at) for topic, at in filter_in(created.values_list("topic", "at"), "topic", codes)}


def summary_row(past: Past) -> Row:
    return {"times_late": len(past.lapses), "records_from": past.records_from, "years": letters_of(past.years)}


def lapse_rows(fleet: Fleet, past: Past) -> Iterator[Row]:
    for lapse in past.lapses:
        yield {
            "station_id": fleet.station_ids[past.station],
            "meter_id": fleet.meter_ids.get(lapse.serial),
            "serial": lapse.serial or "",
            "kind": lapse.kind.value,
            "due": lapse.due,
            "overdue_from": lapse.overdue_from,
            "done_on": lapse.done_on,
            "ended_by": lapse.ended_by.value if lapse.ended_by else "",
            "rough": lapse.rough,
        }


def spell_rows(fleet: Fleet, past: Past) -> Iterator[Row]:
    for period in past.periods:
        first, until = month_number(period.first), month_number(period.until)
        if first < until and period.state != State.NOT_IN_SCOPE:
            yield {
                "station_id": fleet.station_ids[past.station],
                "dso_id": fleet.party_ids[period.dso],
                "state": period.state.value,
                "first_month": first,
                "until_month": until,
            }
