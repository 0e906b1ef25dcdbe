"""The output of the rules."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from common.messages import Message
from common.status import Status
from compliance.rules.facts import Control


class ObligationKind(StrEnum):
    CORRECTIVE = "corrective"
    METER_CONTROL = "meter_control"
    SERIES_CHECK = "series_check"
    STATION_CONTROL = "station_control"


class FindingCode(StrEnum):
    NO_METER = "no_meter"
    UNKNOWN_START = "unknown_start"
    UNKNOWN_SERIES_START = "unknown_series_start"
    UNKNOWN_VOLUME = "unknown_volume"
    UNKNOWN_SERIAL = "unknown_serial"
    UNKNOWN_ACCREDITATION = "unknown_accreditation"
    UNKNOWN_TECHNIQUE = "unknown_technique"
    OLD_WHEN_PLACED = "old_when_placed"
    UNCOUNTED_CONTROL = "uncounted_control"
    UNCONFIRMED_CHECK = "unconfirmed_check"
    EXEMPT_OVERDUE = "exempt_overdue"
    EXEMPT_IN_DOUBT = "exempt_in_doubt"
    EXEMPT_AGAINST_DATA = "exempt_against_data"
    UNKNOWN_PLACEMENT_DATE = "unknown_placement_date"
    UNKNOWN_OWNER = "unknown_owner"
    UNKNOWN_OPERATOR = "unknown_operator"


@dataclass(frozen=True, slots=True)
class Obligation:
    """Work that is due. `due` is the last compliant day, and `serial` is None for the station's own obligations.

    It runs from an event on the day `start`: of the meter `start_serial`, or for a series check of the station.
    """

    kind: ObligationKind
    serial: str | None
    due: date
    status: Status
    reason: Message
    start: date
    start_serial: str | None


@dataclass(frozen=True, slots=True)
class Finding:
    code: FindingCode
    message: Message
    serial: str | None = None


@dataclass(frozen=True, slots=True)
class Assessment:
    """One station on one day.

    `findings` bear on its status or due dates; `gaps` are missing facts that do not. `uncounted` gives the reason
    for each control of a standing meter that starts no term.
    """

    station: str
    status: Status
    obligations: tuple[Obligation, ...] = ()
    findings: tuple[Finding, ...] = ()
    gaps: tuple[Finding, ...] = ()
    uncounted: tuple[tuple[Control, Message], ...] = ()

    @property
    def in_doubt(self) -> bool:
        return any(obligation.kind == ObligationKind.CORRECTIVE for obligation in self.obligations)
