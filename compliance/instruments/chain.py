"""Finds the instruments that a line measures with, and draws them beside its meter."""

from collections.abc import Collection

from django.db.models import Q

from common.dates import today
from common.messages import Translator, say
from common.status import STATUSES
from compliance.columns.instruments import CHROMATOGRAPH, TESTED_KIND
from compliance.instruments.queries import INSTRUMENT_STATUSES, STATE_ROWS
from compliance.rules import ObligationKind, Status
from core.parties.columns import TSO
from core.scope import current_viewer, unscoped
from core.ui.cells import badge, url
from core.ui.rows import Row
from stations.models import Station

_STANDING = STATE_ROWS.only(
    "id", "instrument", "kind", "owner", "tolerance", "status", "due", "reason", "placement_id", "test_id"
).plus(station_id="state__station", line_id="state__placement__line")
_OF_A_GOS = _STANDING.plus(gos="state__station__current_gos", dso_id="state__station__current_dso")

Place = tuple[int, int | None, str]


class Chains:
    """The instruments that stand at these stations today, and the chromatographs that serve them from elsewhere."""

    def __init__(self, stations: Collection[int]) -> None:
        standing = _STANDING.rows(state__station__in=stations, state__placement__isnull=False)
        self._at: dict[Place, Row] = {(row["station_id"], row["line_id"], row["kind"]): row for row in standing}
        if without := [each for each in stations if (each, None, CHROMATOGRAPH) not in self._at]:
            self._at |= _served_from_elsewhere(without)

    def part(self, station: int, line: int, kind: str) -> Row | None:
        return self._at.get((station, None if kind == CHROMATOGRAPH else line, kind))

    @property
    def parts(self) -> list[Row]:
        return list(self._at.values())


def _served_from_elsewhere(stations: list[int]) -> dict[Place, Row]:
    """Return the chromatograph of each station's GOS: one at a station of the same DSO, or else one that the TSO owns.

    If that stands at another DSO's station, a DSO learns how well it measures, but not where it stands.
    """
    in_a_gos = Station.objects.filter(pk__in=stations, current_gos__isnull=False)
    if not (served := list(in_a_gos.values_list("pk", "current_gos", "current_dso"))):
        return {}
    viewer, found = current_viewer(), dict[Place, Row]()
    in_use = Q(state__station__closed_on=None) | Q(state__station__closed_on__gt=today())
    with unscoped():
        serving = _OF_A_GOS.rows(
            in_use,
            state__placement__serves_gos=True,
            state__station__current_gos__in={gos for _pk, gos, _dso in served},
        )
    for station, gos, dso in served:
        possible = (row for row in serving if row["gos"] == gos and (row["dso_id"] == dso or row["owner"] == TSO))
        if row := max(possible, key=lambda row: (row["dso_id"] == dso, -row["id"]), default=None):
            hidden = {} if viewer.acts_for(row["dso_id"]) else {"id": None, "instrument": ""}
            found[station, None, CHROMATOGRAPH] = row | {"placement_id": None} | hidden
    return found


def drawn(chains: Chains, station: Row, line: Row, obligations: list[Row], words: Translator) -> list[Row]:
    """Return the parts of a line's chain for `compliance/instruments/chain.html`, the meter first."""
    meter = next((row for row in line["placements"] if not row["planned"]), None)
    parts = [_meter(meter, station, obligations, words) if meter else {"kind": "meter", "label": say("Meter")}]
    for kind, label in TESTED_KIND.labels.items():
        part: Row = {"kind": kind, "label": label}
        if row := chains.part(station["id"], line["id"], kind):
            part |= {
                "serial": row["instrument"],
                "page": row["id"] and url("instrument", row["id"]),
                "state": badge(row["status"], words(INSTRUMENT_STATUSES[row["status"]])),
                "of_gos": not row["placement_id"],
            }
        parts.append(part)
    return parts


def _meter(placement: Row, station: Row, obligations: list[Row], words: Translator) -> Row:
    own = {row["kind"]: row["status"] for row in obligations if row["meter_id"] == placement["meter_id"]}
    idle = station["status"] if station["status"] in (Status.EXEMPT, Status.CLOSED) else Status.INCOMPLETE
    status = own.get(ObligationKind.METER_CONTROL) or idle
    in_doubt = ObligationKind.CORRECTIVE in own
    return {
        "kind": "meter",
        "label": say("Meter"),
        "serial": placement["serial"],
        "page": url("meter", placement["meter_id"]),
        "state": badge("doubt", words(say("In doubt"))) if in_doubt else badge(status, words(STATUSES[status])),
    }
