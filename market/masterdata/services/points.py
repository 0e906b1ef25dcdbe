"""Stages a DSO's offtake points and local productions for a month."""

from collections.abc import Mapping, Sequence
from operator import attrgetter

from common.faults import BadValue
from common.gas_time import month_of
from common.messages import say
from common.text import shorten, tidy
from core.parties.models import Party
from core.writing import Batch
from formats.mia.codes import Code
from formats.mia.faults import Faults
from formats.mia.messages import records
from market import switches
from market.masterdata.checks import MasterData
from market.masterdata.columns import OFFTAKE, PRODUCTION
from market.masterdata.models import Connection, Declaration, Switch
from market.masterdata.queries import points_in
from market.masterdata.services.claims import Claims
from market.masterdata.services.declarations import Replacement, check_timing, describe, require_lines
from market.masterdata.services.reference_data import declare
from market.submissions import Verdict
from metering.models import AccessPoint
from metering.models.points import Commodity

UNKNOWN_POINT = {OFFTAKE: Code.UNKNOWN_CLIENT, PRODUCTION: Code.UNKNOWN_PRODUCTION}
_NAME_LENGTH = 100
_FACTS = attrgetter("gos_id", "shipper_id", "direction", "frequency")

# The lines by direction. The message replaces all data of each direction that is a key here.
Lines = Mapping[str, Sequence[records.Switch]]


def stage_switches(
    batch: Batch, dso: Party, lines: Lines, claims: Claims, faults: Faults, verdict: Verdict
) -> Replacement:
    """Check and stage lines that lie in one month and do not overlap."""
    directed = [(direction, line) for direction, own in lines.items() for line in own]
    require_lines(directed, faults)
    verdict.month = month = month_of(directed[0][1].first_day)
    claims.look_up(dso, month, list(lines))
    declarations = Declaration.objects.filter(dso=dso, subject__in=lines)
    master_data, rows = MasterData(dso, switches.edition()), []
    points = _Points(batch, dso, faults, is_latest=not declarations.filter(month__gt=month).exists())
    for direction, line in directed:
        days = line.first_day, line.last_day
        try:
            gos = master_data.gos(line.gos, *days, unknown=Code.GOS_INACTIVE)
            shipper = master_data.shipper(line.shipper, gos, *days, unknown=Code.SHIPPER_INACTIVE)
            points.check(line, direction)
            claims.claim(line, faults)
        except BadValue as cause:
            faults.add(cause, "line", line.line)
            continue
        row = Switch(dso=dso, month=month, gos=gos, shipper=shipper, first_day=days[0], last_day=days[1])
        row.direction, row.frequency = direction, line.frequency
        row.connection = points.stage(line, row)
        rows.append(row)
    require_lines(rows, faults)

    held = [each for each in points_in(month) if each.dso_id == dso.pk and each.direction in lines]
    old = {(each.ean, *_FACTS(each), each.first, each.last) for each in held}
    new = {(row.connection.access_point.ean, *_FACTS(row), row.first_day, row.last_day) for row in rows}
    is_correction = declarations.filter(month=month).exists()
    check_timing(month, {each[1] for each in old ^ new} | claims.goses_taken_from(), is_correction, faults)
    describe(verdict, month, len(rows), {each[0] for each in old}, {each[0] for each in new})
    verdict.has_news = old != new or not is_correction or bool(batch.edits)
    for direction in lines:
        declare(batch, dso, direction, month, None, batch.file)
    return Replacement(Switch.objects.filter(dso=dso, month=month, direction__in=lines), rows)


class _Points:
    """The DSO's access points. Only its latest month may change their name and GOS."""

    def __init__(self, batch: Batch, dso: Party, faults: Faults, is_latest: bool) -> None:
        self._batch, self._dso, self._faults, self._is_latest = batch, dso, faults, is_latest
        own = AccessPoint.objects.filter(dso=dso, commodity=Commodity.GAS).select_related("gos")
        self._access_points = {each.ean: each for each in own}
        connections = Connection.objects.filter(access_point__dso=dso).select_related("access_point")
        self._connections = {each.access_point.ean: each for each in connections}

    def check(self, line: records.Switch, direction: str) -> None:
        if (connection := self._connections.get(line.point)) is None:
            return
        if connection.direction != direction:
            message = (
                say("{ean} is a local production. Only the TSO can change that.", ean=line.point)
                if direction == OFFTAKE
                else say("{ean} is an offtake point. Only the TSO can change that.", ean=line.point)
            )
            raise BadValue(message, UNKNOWN_POINT[direction])
        if connection.closed_from and connection.closed_from <= line.last_day:
            raise closed(line.point, connection)

    def stage(self, line: records.Switch, row: Switch) -> Connection:
        point, name = self._access_points.get(line.point), shorten(tidy(line.name), _NAME_LENGTH)
        if point is None and row.direction == OFFTAKE:
            message = say("{ean} was not on record, and has been added.", ean=line.point)
            self._faults.warn(BadValue(message, Code.CLIENT_CREATED), line.line)
        if point is None or self._is_latest:
            fields = {"dso": self._dso, "ean": line.point} if point is None else {}
            described = {"gos": row.gos} | ({"name": name} if name else {})
            point = self._access_points[line.point] = self._batch.save(AccessPoint, point, fields | described)
        if line.point not in self._connections:
            # The EAN must not change from here on, and it is edited under another lock.
            self._batch.rely_on(point)
            new = {"access_point": point, "direction": row.direction}
            self._connections[line.point] = self._batch.save(Connection, None, new)
        return self._connections[line.point]


def closed(ean: str, connection: Connection) -> BadValue:
    message = say("The TSO has closed {ean} from {date}.", ean=ean, date=connection.closed_from or "")
    return BadValue(message, Code.CLIENT_CLOSED)
