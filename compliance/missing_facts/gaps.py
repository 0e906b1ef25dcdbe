"""Pairs each finding that can be filled in with the record that lacks the fact."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any, cast

from django.db.models import Q

from compliance.columns import REASON
from compliance.missing_facts.kinds import KINDS, Kind
from compliance.models import Control
from compliance.models.signable import COUNTS
from compliance.queries import FINDING_ROWS
from compliance.rules import ControlKind, FindingCode, Outcome
from compliance.rules.terms import BENCH_WORK
from core.parties.sides import side_of
from core.scope import current_viewer
from core.ui.i18n import get_translator
from core.ui.rows import Row
from formats.tables.kinds import Text
from formats.tables.schema import Column
from stations.models import Placement, Station

# With a tick and two inputs for each, a page stays within Django's 1,000 posted fields.
AT_ONCE = 200
ONE_LINE_REASON = REASON.but(kind=replace(cast(Text, REASON.kind), multiline=False))

_KEY = re.compile(r"[a-z_]+-([0-9]{1,9})(?:-[0-9]+)*")
_LACKING = Q(kind__in=BENCH_WORK, accredited=None) | Q(kind=ControlKind.IN_SERVICE_CHECK, technique="")


@dataclass(frozen=True)
class Gap:
    finding: Row
    record: Any

    @property
    def kind(self) -> Kind:
        return KINDS[self.finding["code"]]

    @property
    def name(self) -> str:
        return get_translator().readable(f"{self.finding['station']} {self.finding['serial']}".strip())

    @property
    def columns(self) -> list[Column]:
        """Return the columns that are still empty, and the reason that correcting a signed record needs."""
        if isinstance(self.record, Placement) and self.record.installed_on:
            return [column for column in self.kind.columns if column.name != "installed_on"]
        return [*self.kind.columns, *([ONE_LINE_REASON] if getattr(self.record, "issued", 0) else [])]

    @property
    def is_ours(self) -> bool:
        """Return whether the viewer's party can supply it. This only spares typing: the services check the rights."""
        viewer = current_viewer()
        if isinstance(self.record, Control):
            return self.record.author == side_of(viewer) and viewer.acts_for(self.record.meter.keeper_id)
        return viewer.is_tso or self.finding["code"] != FindingCode.UNKNOWN_SERIES_START


def _day_of_control(finding: Row) -> date | None:
    day = dict(finding["message"].values).get("date")
    return day if isinstance(day, date) else None


def _add_keys(findings: list[Row]) -> None:
    """Name each fact by what lacks it. A finding's id would not do: it is new with every assessment."""
    for each in findings:
        day = _day_of_control(each)
        parts = each["code"], each["station_id"], each["meter_id"], day and day.toordinal()
        each["key"] = "-".join(str(part) for part in parts if part) if each["code"] in KINDS else None


KEYED_ROWS = FINDING_ROWS.plus(station_id="station_id").but(finish=_add_keys)


def station_in(key: str) -> int:
    """Return the id of the station that a key is about, or 0 if it is not a key."""
    return int(match[1]) if (match := _KEY.fullmatch(key)) else 0


def still_missing(keys: Collection[str]) -> list[Row]:
    """Return the findings with these keys. One that is gone and one that is another party's are left out alike."""
    return [each for each in KEYED_ROWS.rows_in("station", set(map(station_in, keys))) if each["key"] in keys]


def gaps_of(findings: Iterable[Row]) -> dict[str, Gap]:
    """Return the gaps by key, in the findings' order. Those of one record share its instance."""
    findings = list(findings)

    def ids(model: type, name: str) -> set[int]:
        return {each[name] for each in findings if KINDS[each["code"]].model is model}

    stations = Station.objects.in_bulk(ids(Station, "station_id"))
    placements = Placement.objects.select_related("station", "line", "meter").in_bulk(ids(Placement, "placement_id"))
    lacking = Control.objects.filter(COUNTS, _LACKING, outcome=Outcome.PASS, meter__in=ids(Control, "meter_id"))
    controls = {(each.meter_id, each.date, each.kind in BENCH_WORK): each for each in lacking.select_related("meter")}

    def record(finding: Row) -> Any:
        if (model := KINDS[finding["code"]].model) is Control:
            is_bench_work = finding["code"] == FindingCode.UNKNOWN_ACCREDITATION
            day = _day_of_control(finding) or date.min
            return controls.get((finding["meter_id"], day, is_bench_work))
        return stations.get(finding["station_id"]) if model is Station else placements.get(finding["placement_id"])

    return {each["key"]: Gap(each, found) for each in findings if (found := record(each))}
