"""The records behind due dates. All are read in the viewer's scope, in a fixed number of queries."""

from collections.abc import Collection
from datetime import date
from operator import itemgetter

from django.db.models import Q

from compliance import rules
from compliance.documents.subjects import Changes
from compliance.models import Acceptance, AcceptanceState
from compliance.queries import CONTROL_DETAIL_ROWS, SERIES_CHECK_ROWS, TECHNIQUE_ROWS
from compliance.records.queries import ATTACHMENT_ROWS, REPORT_ROWS
from compliance.register.facts import placement_from
from compliance.rules.history import group
from core.ui.rows import Row
from stations.models import Placement
from stations.queries import METER_TABLE_ROWS

_REPORTS = REPORT_ROWS.but(order=("number",))
PLACEMENTS = METER_TABLE_ROWS.plus(dso_id="station__dso", current_dso_id="station__current_dso")
CHECKS = SERIES_CHECK_ROWS.plus(current_dso_id="station__current_dso").but(order=("id",))
_TECHNIQUES = TECHNIQUE_ROWS.plus(dso_id="dso")


class Records:
    """The records of these stations and of every meter that they have had.

    `starts` are the days that obligations run from. A control or series check comes with its latest `report`, if any,
    and its `attachments`.
    """

    def __init__(self, stations: Collection[int], starts: Collection[date], day: date) -> None:
        meters = Placement.objects.filter(station__in=stations).values("meter")
        of_them = Q(station__in=stations) | Q(meter_a__in=meters) | Q(meter_b__in=meters)
        checks = CHECKS.rows(of_them, date__in=starts, voided=False)
        controls = CONTROL_DETAIL_ROWS.rows(meter__in=meters, date__lte=day, voided=False)
        placements = PLACEMENTS.rows(meter__in=meters)
        add_documents(checks, "series_check")
        add_documents(controls, "control")

        self.day = day
        self.disputed_placements = _disputed("placement")
        self.changes = Changes()
        self.checks_on = group(checks, itemgetter("date"))
        self.controls_of = group(controls, itemgetter("serial"))
        self.placements_of = group(placements, itemgetter("serial"))
        self.placements_at = group(placements, itemgetter("station"))
        self._techniques = {(row["technique"].casefold(), row["dso_id"]): row for row in _TECHNIQUES.rows()}

    def control(self, fact: rules.Control) -> Row | None:
        same_one = (fact.date, fact.kind, fact.outcome)
        matches = (
            row for row in self.controls_of[fact.serial] if (row["date"], row["kind"], row["outcome"]) == same_one
        )
        return next(matches, None)

    def recognition(self, control: Row) -> Row | None:
        """Return the recognition of a control's technique by the DSO that had the station on that day."""
        placements = sorted(self.placements_of[control["serial"]], key=lambda row: placement_from(row).start)
        where = next((row for row in placements if placement_from(row).allows_check_on(control["date"])), None)
        if where is None:
            return None
        dso_id = self.changes.on(control["date"], where)["dso_id"]
        if (technique := self._techniques.get((control["technique"].casefold(), dso_id))) is None:
            return None
        dates = ("tso_recognised_on", "dso_recognised_on")
        return technique | {name: None for name in dates if technique[name] and technique[name] > self.day}


def add_documents(records: list[Row], key: str) -> None:
    theirs = Q(**{f"{key}__in": [record["id"] for record in records]})
    latest = {report[key]: report for report in _REPORTS.rows(theirs)}
    attached = group(ATTACHMENT_ROWS.rows(theirs), itemgetter(key))
    disputed = _disputed(key)
    for record in records:
        record |= {"report": latest.get(record["id"]), "attachments": attached[record["id"]]}
        record["disputed"] = record["id"] in disputed


def _disputed(key: str) -> set[int]:
    return set(Acceptance.objects.filter(state=AcceptanceState.DISPUTED).values_list(key, flat=True))
