"""Tells each DSO which of its due dates a change in the register of benches has moved."""

from collections import defaultdict
from datetime import date
from functools import partial

from common.messages import say
from compliance.assessments.affected import Affected, affected_by, judged_by
from compliance.labels import OBLIGATION_KINDS
from compliance.models import Bench, Obligation
from compliance.proposals.emails.sending import Line, send
from core.database import filter_in
from core.ui.cells import url
from core.writing import Batch
from stations.models import Station

# By station, kind of work and serial number.
DueDates = dict[tuple[int, str, str], date]


def tell_of_due_dates(batch: Batch) -> None:
    """Have the due dates compared around this write, once however many benches it has."""

    def remember() -> None:
        if meters := judged_by([edit for edit in batch.edits if isinstance(edit.instance, Bench)]):
            affected = affected_by(set(), meters)
            batch.after_write(partial(_tell, affected, _due_dates(affected)))

    batch.cached("tells_of_due_dates", partial(batch.before_write, remember))


def _due_dates(affected: Affected) -> DueDates:
    rows = Obligation.objects.filter(affected.at_stations()).values_list("station", "kind", "serial", "due")
    return {(station, kind, serial): due for station, kind, serial, due in rows}


def _tell(affected: Affected, before: DueDates) -> None:
    after = _due_dates(affected)
    moved = sorted(key for key in before | after if before.get(key) != after.get(key))
    stations = {each.pk: each for each in filter_in(Station.objects.all(), "pk", {key[0] for key in moved})}
    lines: defaultdict[int, list[Line]] = defaultdict(list)
    for pk, kind, serial in moved:
        label = OBLIGATION_KINDS[kind]
        work = say("{first} {second}", first=label, second=serial) if serial else label
        if due := after.get((pk, kind, serial)):
            what = say("{work} is now due on {date}.", work=work, date=due)
        else:
            what = say("{work} is no longer due.", work=work)
        lines[stations[pk].current_dso_id].append((stations[pk], what))
    intro = say("The TSO has changed the register of benches, which decides whether a control counts.")
    for dso_id, own in lines.items():
        send(dso_id, say("Changes at your stations"), [intro], own, url("benches"))
