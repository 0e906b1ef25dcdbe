"""Settles two DSOs' claims to one point.

The first wins in MIA 2.1, the last in MIG 6. Neither learns who the other is.
"""

from collections import defaultdict
from copy import copy
from datetime import date

from django.utils import timezone

from common.faults import BadValue, Fault
from common.messages import say
from core.exchange import originals
from core.parties.models import Party
from core.scope import SYSTEM, unscoped
from core.writing import Batch
from formats.mia.codes import Code
from formats.mia.faults import Faults, MiaFault
from formats.mia.messages import records
from formats.mia.subjects import FROM_DSO
from formats.tables.sources import InputFile
from market import switches
from market.masterdata.dso_messages import send_fault_message, send_fault_table
from market.masterdata.models import Declaration, Switch
from market.masterdata.periods import Period
from market.models import MarketMessage, Outcome
from market.processes import Edition, Process


class Claims:
    """The claims of one message. They conflict only with messages for the same month, not with what carries over."""

    def __init__(self) -> None:
        self._first_stands = switches.edition() == Edition.MIA21
        self._rivals: defaultdict[str, list[Switch]] = defaultdict(list)
        self._taken: defaultdict[Switch, list[Period]] = defaultdict(list)
        self._notices: defaultdict[tuple[int, str, date], list[Fault]] = defaultdict(list)
        self._dso_id = 0

    def look_up(self, dso: Party, month: date, directions: list[str]) -> None:
        self._dso_id = dso.pk
        others = Switch._base_manager.filter(month=month).exclude(dso=dso, direction__in=directions)
        for row in others.select_related("connection__access_point"):
            self._rivals[row.connection.access_point.ean].append(row)

    def claim(self, line: records.Switch, faults: Faults) -> None:
        """Claim the line's point, or raise `BadValue` if another DSO's claim wins."""
        wanted = Period(line.first_day, line.last_day)
        shared = {row: days for row in self._rivals[line.point] if (days := _held(row).shared_with(wanted))}
        # The DSO's own row is from before the TSO changed the point's direction, and just gives way.
        rivals = {row: days for row, days in shared.items() if row.dso_id != self._dso_id}
        for row, days in rivals.items():
            self._notices[row.dso_id, row.direction, row.month].append(self._notice(line.point, days))
        for days in rivals.values():
            if self._first_stands:
                message = say(
                    "Another DSO has declared {ean} from {first} to {last}.", ean=line.point, **days._asdict()
                )
                raise BadValue(message, Code.OWNED_BY_OTHER)
            message = say(
                "Another DSO had declared {ean} from {first} to {last}. It is now yours.",
                ean=line.point,
                **days._asdict(),
            )
            faults.warn(BadValue(message, Code.OWNED_BY_OTHER), line.line)
        for row, days in shared.items():
            self._taken[row].append(days)

    def _notice(self, ean: str, days: Period) -> Fault:
        if self._first_stands:
            message = say(
                "Another DSO has claimed {ean} from {first} to {last}. It stays yours.", ean=ean, **days._asdict()
            )
        else:
            message = say(
                "Another DSO has claimed {ean} from {first} to {last}. It is no longer yours on those days.",
                ean=ean,
                **days._asdict(),
            )
        return MiaFault(message, level="warning", code=str(Code.CLAIMED_BY_OTHER))

    def goses_taken_from(self) -> set[int]:
        return {row.gos_id for row in self._taken}

    def take_over(self) -> None:
        """Take the days from the other DSOs.

        It acts as the system, so that their audit trail does not name this DSO.
        """
        batch = Batch(SYSTEM)
        with unscoped():
            for row, days in self._taken.items():
                Switch.objects.filter(pk=row.pk).delete()
                for left in _held(row).without(days):
                    rest = copy(row)
                    rest.pk, rest.first_day, rest.last_day = None, *left
                    rest.save(force_insert=True)
            for dso, subject, month in {(row.dso_id, row.direction, row.month) for row in self._taken}:
                declaration = Declaration.objects.get(dso=dso, subject=subject, month=month)
                batch.save(Declaration, declaration, {"at": timezone.now()})
            batch.commit()

    def notify(self, is_stored: bool) -> None:
        """Tell the other DSOs of the claims, each as an answer to its own message. Call it unscoped."""
        if not (is_stored or self._first_stands):
            return
        for (dso, subject, month), faults in self._notices.items():
            file = Declaration.objects.get(dso=dso, subject=subject, month=month).file
            own = MarketMessage.objects.filter(process=Process.ALLOCATION, is_outgoing=False, dso=dso, month=month)
            about = own.filter(name=file).exclude(outcome=Outcome.REFUSED).latest("pk")
            if about.type in FROM_DSO:
                send_fault_message(about, InputFile(about.name, originals.read(about.sha256)), about.at, faults)
            else:
                send_fault_table(about, faults)


def _held(row: Switch) -> Period:
    return Period(row.first_day, row.last_day)
