"""MIA 2.1's ALLOCATION and FEEDBACK."""

from collections.abc import Iterator
from functools import partial

from formats.mia.codes import Code
from formats.mia.messages import records
from market.allocation.figures import Key
from market.allocation.importers.allocations import Line, SeriesReader, by_month
from market.allocation.importers.base import Part, ProcessMessage
from market.allocation.importers.control_lines import compare
from market.allocation.models import Seat
from market.allocation.outgoing.mia21 import DIRECTIONS
from market.allocation.steps import mia21
from market.allocation.steps.machine import Event, State
from market.masterdata.dso_messages import FlatMessage
from market.processes import Edition

_DIRECTION_OF = {code: direction for direction, code in DIRECTIONS.items()}
_CONTROLS = (records.GRF_APPLIED, records.TOTAL)


class _Flat(ProcessMessage, FlatMessage):
    edition = Edition.MIA21
    gos_column = "ARS_EAN-GSRN"
    version_columns = {
        Code.ALLOCATION_VERSION: "ALLOC_VERSION",
        Code.GRF_VERSION: "GRF_VERSION",
        Code.ICFDAI_VERSION: "ICFDAI_VERSION",
    }


class AllocationMessage(_Flat):
    gos_column = "ARS EAN-GSRN"

    def parts(self) -> Iterator[Part]:
        """Yield a part for each GOS and month. S88 and S98 are control lines, and do not count as energy."""
        lines = [
            Line(
                each.line,
                each.gos,
                each.day,
                Key(each.shipper, each.profile, _DIRECTION_OF[each.direction]),
                each.values,
                str(each.version),
                each.grf_version,
            )
            for each in self.message.records
        ]
        controls = by_month(each for each in lines if each.key.segment in _CONTROLS)
        for (gos, month), own in by_month(each for each in lines if each.key.segment not in _CONTROLS).items():
            first, read = own[0], SeriesReader(own, (self.gos_column, "TGU, LOAD PROFILE", "ALLOC_VERSION"))
            check = partial(_check_allocation, first)
            compared = partial(compare, controls.get((gos, month), ()), own)
            yield Part(gos, month, first.row, Event.ALLOCATION, check, first.number, first.grf_version, read, compared)


class FeedbackMessage(_Flat):
    def parts(self) -> Iterator[Part]:
        for each in self.message.records:
            yield Part(each.gos, each.month, each.line, Event(each.feedback), partial(_check_feedback, each))


def _check_allocation(line: Line, state: State, seat: Seat) -> None:
    mia21.check_allocation(state, line.grf_version or 0, line.number, seat.number)


def _check_feedback(line: records.Feedback, state: State, _seat: Seat) -> None:
    mia21.check_feedback(state, Event(line.feedback), line.grf_version, line.icfdai_version)
