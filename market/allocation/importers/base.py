"""The base class for the messages of both editions. A message has a part for each GOS and month that it is about."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from common.faults import BadValue, has_errors
from common.gas_time import last_of_month
from common.messages import say, verbatim
from core.parties.models import Party
from core.scope import current_viewer
from core.writing import Batch
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.tables.months import iso_month
from market.allocation import transitions
from market.allocation.figures import Key
from market.allocation.findings import lapsed_shippers
from market.allocation.models import Allocation, GosMonth, Seat
from market.allocation.packing import pack
from market.allocation.queries.months import state_of
from market.allocation.queries.outdated import objection_to
from market.allocation.steps.machine import APPROVALS, Event, State
from market.masterdata.checks import MasterData
from market.masterdata.dso_messages import DsoMessage
from market.models import MarketMessage
from market.processes import Edition
from market.submissions import Verdict


class Objection(NamedTuple):
    cause: BadValue
    row: int
    column: str = ""


@dataclass
class Part:
    """What a message asks for one GOS's month. `check` raises `BadValue` for versions that do not fit the state."""

    gos: str
    month: date
    row: int
    event: Event
    check: Callable[[State, Seat], None]
    number: str = ""
    grf_version: int | None = None
    # For an allocation: fills in `series`, and gives what is wrong with its lines.
    read: Callable[["Part", MasterData, Seat], Iterable[Objection]] | None = None
    # For one that is accepted: its control lines that differ, which draw a warning.
    compare: Callable[[GosMonth], Iterable[Objection]] | None = None
    series: dict[Key, list[int]] | None = None
    differing: Sequence[Objection] = ()


class ProcessMessage(DsoMessage):
    """A message of the monthly process. Each part counts whole or not at all (MIA 2.1, 5.3.2.1)."""

    edition: Edition
    gos_column: str
    # By fault code: the field that a version's fault is about.
    version_columns: dict[str, str]
    _accepted: Sequence[tuple[Part, Seat]] = ()

    @abstractmethod
    def parts(self) -> Iterator[Part]: ...

    def validate(self, batch: Batch, dso: Party, faults: Faults, verdict: Verdict) -> None:
        master_data, parts, objections, accepted = MasterData(dso, self.edition), list(self.parts()), [], []
        if not parts and not has_errors(self.read_faults):
            raise faults.refusal(BadValue(say("The message has no line with energy."), Code.EMPTY_MESSAGE))
        if len({(part.gos, part.month) for part in parts}) < len(parts):
            raise faults.refusal(BadValue(say("A GOS and month come twice."), Code.OVERLAP))
        if len({part.month for part in parts}) == 1:
            verdict.month = parts[0].month
        for part in parts:
            try:
                seat = self._seat(part, master_data, dso)
            except BadValue as cause:
                objections.append(Objection(cause, part.row, self.gos_column))
                continue
            verdict.topic = seat.audit_topic if len(parts) == 1 else ""
            if has_errors(self.read_faults):
                continue
            if found := self._objections(part, master_data, seat):
                objections += found
            else:
                accepted.append((part, seat))
                part.differing = list(part.compare(seat.month)) if part.compare else []
                for each in part.differing:
                    faults.warn(*each)
                what = say("{label}: {value}", label=part.event.label, value=part.number or iso_month(part.month))
                verdict.summary.append((verbatim(str(seat.month)), what))
        self._accepted = accepted
        self._report(objections, faults)

    def store(self, received: MarketMessage) -> None:
        batch = Batch(current_viewer(), self.source.name)
        for part, seat in self._accepted:
            numbered = {}
            if part.series is not None:
                numbered = {"number": part.number}
                packed = pack([[*key, values] for key, values in sorted(part.series.items())])
                about = {"month": seat.month, "dso": seat.dso, "grf_version": part.grf_version, "message": received}
                content = {"packed": packed, "differing_lines": len(part.differing)}
                batch.save(Allocation, None, {**about, **numbered, **content})
            transitions.answer(batch, seat.month, seat.dso_id, part.event, **numbered)

    def _seat(self, part: Part, master_data: MasterData, dso: Party) -> Seat:
        seats = Seat.objects.filter(dso=dso, month__gos=master_data.find_gos(part.gos), month__month=part.month)
        about = {"month": iso_month(part.month), "ean": part.gos}
        if (seat := seats.select_related("month__gos", "dso").first()) is None:
            master_data.gos(part.gos, part.month, last_of_month(part.month))
            raise BadValue(say("The allocation of {month} is not open on GOS {ean}.", **about), Code.UNKNOWN_PERIOD)
        if seat.month.edition != self.edition:
            edition = str(Edition(seat.month.edition).label)
            message = say("The allocation of {month} on GOS {ean} follows {edition}.", edition=edition, **about)
            raise BadValue(message, Code.UNKNOWN_PERIOD)
        return seat

    def _objections(self, part: Part, master_data: MasterData, seat: Seat) -> list[Objection]:
        month: GosMonth = seat.month
        state = state_of(month)
        try:
            month.machine.move(state, part.event, seat.dso_id)
            part.check(state, seat)
            if outdated := objection_to(month, part.event):
                raise outdated
        except BadValue as cause:
            return [Objection(cause, part.row, self.version_columns.get(cause.code, ""))]
        if part.event in APPROVALS:
            return [Objection(BadValue(each, Code.SHIPPER_INACTIVE), part.row) for each in lapsed_shippers(month)]
        return list(part.read(part, master_data, seat)) if part.read else []

    def _report(self, objections: list[Objection], faults: Faults) -> None:
        if has_errors(self.read_faults):
            message = say("A message of the monthly process counts only if every line can be read.")
            objections.append(Objection(BadValue(message, Code.GENERAL), 0))
        for cause, row, column in objections if self._accepted else objections[:-1]:
            message = say("{cause} Nothing counts for this GOS and month.", cause=cause.message)
            faults.add(BadValue(message, cause.code), "line", row, column)
        if not self._accepted:
            cause, row, column = objections[-1]
            raise faults.refusal(cause, row or None, column)
